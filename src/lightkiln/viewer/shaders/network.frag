// The irradiance that a network gives the surface in each pixel. network.js writes "layers".
uniform sampler2D positions;
uniform sampler2D normals;
uniform sampler2D parameters;
uniform vec3 boxLow;
uniform vec3 boxSize;

out vec4 outIrradiance;

vec4 units[WIDEST]; // The inputs, and then each layer's outputs, in fours.
vec4 pending = vec4(0);
int fed = 0;

void feed(float value) {
  pending = vec4(pending.yzw, value);
  units[fed >> 2] = pending;
  fed++;
}

vec4 parameter(int index) {
  return texelFetch(parameters, ivec2(index % PARAMETERS_WIDTH, index / PARAMETERS_WIDTH), 0);
}

#include "encoding.glsl"
#include "layers"

void main() {
  vec4 surface = texelFetch(positions, ivec2(gl_FragCoord), 0);
  outIrradiance = vec4(0);
  if (surface.w == 0.0) return;
  vec3 normal = normalize(texelFetch(normals, ivec2(gl_FragCoord), 0).xyz);

  encode(clamp((surface.xyz - boxLow) / boxSize, 0.0, 1.0));
#if !SH
  for (int axis = 0; axis < 3; axis++) feed(normal[axis]);
#endif
  for (int padding = 0; padding < 3; padding++) {
    if ((fed & 3) != 0) feed(0.0);
  }
  applyLayers();
#if SH
  vec4 lobe = PI * vec4(0.282095, 2.0 / 3.0 * 0.488603 * normal);
  outIrradiance.rgb = max(lobe * mat3x4(units[0], units[1], units[2]), 0.0);
#else
  outIrradiance.rgb = exp(min(units[0].rgb, 88.0));
#endif
}
