// Stores the nearest surface. Its normal is that of render/shading.py.
#include "material.glsl"
#include "surfaces.glsl"

uniform sampler2D normalTexture;
uniform bool hasNormalTexture;
uniform float normalScale;
uniform float lightScale;

layout(location = 0) out vec4 outPosition;
layout(location = 1) out vec4 outNormal;
layout(location = 2) out vec4 outAlbedo;
layout(location = 3) out vec4 outEmitted;

const float LEAST_COSINE = 0.35;

vec3 squareTo(vec3 normal, vec3 vector) {
  return unit(vector - normal * dot(vector, normal));
}

vec3 mapped(vec3 normal) {
  vec3 dx = dFdx(fromLens.xyz), dy = dFdy(fromLens.xyz);
  vec2 s = dFdx(bumpUv), t = dFdy(bumpUv);
  float turn = sign(s.x * t.y - s.y * t.x);
  vec3 right = squareTo(normal, (dx * t.y - dy * s.y) * turn);
  vec3 up = squareTo(normal, (dx * t.x - dy * s.x) * turn);
  vec3 bend = 2.0 * texture(normalTexture, bumpUv, textureBias).rgb - 1.0;
  float strength = seenFromFront() ? normalScale : -normalScale;
  return unit(normal * bend.z + (right * bend.x + up * bend.y) * strength);
}

void main() {
  vec3 face = planeNormal();
  vec4 place = exactFromLens(face);
  vec3 toLens = perspective ? -unit(place.xyz) : -lensAxes[2];
  face = face == vec3(0) ? toLens : dot(face, toLens) < 0.0 ? -face : face;
  vec3 normal = unit(smoothNormal.xyz);
  float cosine = dot(normal, face);
  normal = abs(cosine) > 0.05 ? normal * sign(cosine) : face;
  if (hasNormalTexture) normal = mapped(normal);
  normal = unit(normal + face * max(0.0, LEAST_COSINE - dot(normal, face)));

  vec4 colour = surfaceColour();
  vec3 glow = surfaceGlow(colour.a);
  // Of faces in one plane, a lamp wins, then an opaque face, then a front, as in the tracer.
  bool glows = emission != vec3(0) && (doubleSided || seenFromFront());
  float rank = 4.0 * float(glows) - 2.0 * float(alphaMode != 0 || transmission > 0.0);
  rank -= float(!seenFromFront());
  gl_FragDepth = storedDepth(place.w * (1.0 - 1e-5 * rank));
  if (isMostlyClear(colour.a)) discard;

  outPosition = vec4(lensOrigin + place.xyz, packFace(face));
  outNormal = vec4(normal, 0);
  outAlbedo = vec4(colour.rgb, 1);
  outEmitted = vec4(min(glow * lightScale, BRIGHTEST_HALF), 0);
}
