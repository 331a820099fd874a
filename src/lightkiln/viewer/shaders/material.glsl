// A surface's colour, its glow and what passes through it, by the rules of trace/surface.py.
#include "lens.glsl"

in vec4 fromLens;
in vec4 smoothNormal;
in vec4 paint;
in vec4 colourUvs;
in vec2 bumpUv;

uniform vec4 baseColour;
uniform vec3 emission;
uniform sampler2D baseTexture;
uniform sampler2D emissionTexture;
uniform bool doubleSided;
uniform int alphaMode; // Opaque, mask, blend.
uniform float alphaCutoff;
uniform float transmission;
uniform float textureBias;
uniform vec4 viewport;

vec3 unit(vec3 vector) {
  float longest = max(abs(vector.x), max(abs(vector.y), abs(vector.z)));
  return longest > 1e-30 ? normalize(vector / longest) : vec3(0);
}

vec3 planeNormal() {
  return unit(cross(unit(dFdx(fromLens.xyz)), unit(dFdy(fromLens.xyz))));
}

// `fromLens` where this pixel's ray really meets the face. A device rounds corners to a part of a
// pixel, which moves a wide ground by more than its gap to the floor above it.
vec4 exactFromLens(vec3 plane) {
  vec3 start, stride;
  lensRay(2.0 * (gl_FragCoord.xy - viewport.xy) / viewport.zw - 1.0, start, stride);
  float slant = dot(stride, plane), depth = dot(fromLens.xyz - start, plane) / slant;
  return abs(slant) > 0.02 && depth > 0.0 ? vec4(start + depth * stride, depth) : fromLens;
}

bool seenFromFront() {
  return gl_FrontFacing == (smoothNormal.w > 0.0);
}

// The albedo, and the share of rays that the surface covers.
vec4 surfaceColour() {
  vec4 colour = baseColour * paint * texture(baseTexture, colourUvs.xy, textureBias);
  float cover = alphaMode == 0 ? 1.0 : alphaMode == 1 ? step(alphaCutoff, colour.a) : colour.a;
  return vec4(colour.rgb, cover);
}

vec3 surfaceGlow(float cover) {
  vec3 glow = emission * texture(emissionTexture, colourUvs.zw, textureBias).rgb;
  return doubleSided || seenFromFront() ? glow * cover : vec3(0);
}

// As in the screenshots, the camera looks through such a surface.
bool isMostlyClear(float cover) {
  return cover * (1.0 - transmission) < 0.5;
}
