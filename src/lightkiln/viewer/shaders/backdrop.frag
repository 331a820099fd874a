// Starts a picture with what is not made of triangles: the sky and the test sphere.
#include "lens.glsl"
#include "surfaces.glsl"

in vec2 screenPoint;

uniform sampler2D sky;
uniform float skyScale;
uniform vec4 sphere; // Centre and radius; a radius of 0 hides it.

layout(location = 0) out vec4 outPosition;
layout(location = 1) out vec4 outNormal;
layout(location = 2) out vec4 outAlbedo;
layout(location = 3) out vec4 outEmitted;

const float SPHERE_ALBEDO = 0.8;

void main() {
  vec3 start, stride;
  lensRay(screenPoint, start, stride);
  vec3 way = normalize(stride), toCentre = sphere.xyz - lensOrigin - start;
  float middle = dot(toCentre, way);
  vec3 miss = toCentre - middle * way;
  float inside = sphere.w * sphere.w - dot(miss, miss);
  float reach = middle - sqrt(max(inside, 0.0));

  outPosition = outNormal = outAlbedo = outEmitted = vec4(0);
  if (inside > 0.0 && reach > 0.0) {
    vec3 normal = normalize(reach * way - toCentre);
    outPosition = vec4(sphere.xyz + sphere.w * normal, packFace(normal));
    outNormal = vec4(normal, 1);
    outAlbedo = vec4(SPHERE_ALBEDO);
    gl_FragDepth = storedDepth(reach / length(stride));
  } else {
    float around = way.xz == vec2(0) ? 0.0 : atan(way.x, -way.z);
    vec2 uv = vec2(around / (2.0 * PI) + 0.5, acos(clamp(way.y, -1.0, 1.0)) / PI);
    outEmitted.rgb = min(textureLod(sky, uv, 0.0).rgb * skyScale, BRIGHTEST_HALF);
    gl_FragDepth = 1.0;
  }
}
