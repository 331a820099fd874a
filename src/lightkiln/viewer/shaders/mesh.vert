#include "lens.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 colour;
layout(location = 3) in vec2 baseUv;
layout(location = 4) in vec2 emissionUv;
layout(location = 5) in vec2 normalUv;
layout(location = 6) in mat3x4 placement; // The rows of this copy's matrix.

out vec4 fromLens; // The offset from the lens, and the depth.
out vec4 smoothNormal; // w is negative where the picture or this copy is mirrored.
out vec4 paint;
out vec4 colourUvs;
out vec2 bumpUv;

void main() {
  vec3 offset = vec4(position, 1) * placement - lensOrigin;
  vec3 seen = offset * lensAxes;
  float w = perspective ? seen.z : 1.0;
  // z serves only to clip; fragment shaders write the depth.
  float z = perspective ? 0.5 * seen.z - 1.5 * lensDepths.x : 2.0 * storedDepth(seen.z) - 1.0;
  gl_Position = vec4((seen.xy - lensWindow.xy * w) / lensWindow.zw, z, w);

  vec3 a = placement[0].xyz, b = placement[1].xyz, c = placement[2].xyz;
  float volume = dot(a, cross(b, c));
  vec3 turned = normal * mat3(cross(b, c), cross(c, a), cross(a, b)) / volume;
  fromLens = vec4(offset, seen.z);
  smoothNormal = vec4(turned, -sign(volume) * determinant(lensAxes));
  paint = colour;
  colourUvs = vec4(baseUv, emissionUv);
  bumpUv = normalUv;
}
