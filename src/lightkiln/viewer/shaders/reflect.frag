// Turns each kind of irradiance into the light that reaches the camera. They stay apart, so that
// the wipe, the exposure and the choice of light need nothing drawn again.
#include "surfaces.glsl"

uniform sampler2D albedos;
uniform sampler2D emitted;
uniform sampler2D directIrradiance;
uniform sampler2D leftIrradiance;
uniform sampler2D rightIrradiance;
uniform float lightScale;
uniform float darkness; // A change is measured against at least this much irradiance.
uniform bool plain;

layout(location = 0) out vec4 outEmitted; // Alpha is the change from left to right.
layout(location = 1) out vec4 outDirect;
layout(location = 2) out vec4 outLeft;
layout(location = 3) out vec4 outRight;

const float PLAIN_ALBEDO = 0.5;

vec3 pixelOf(sampler2D picture) {
  return texelFetch(picture, ivec2(gl_FragCoord), 0).rgb;
}

vec4 reflected(vec3 irradiance) {
  vec3 albedo = plain ? vec3(PLAIN_ALBEDO) : pixelOf(albedos);
  return vec4(min(irradiance * albedo / PI * lightScale, BRIGHTEST_HALF), 0);
}

void main() {
  vec3 left = pixelOf(leftIrradiance), right = pixelOf(rightIrradiance);
  float change = dot(abs(right - left), vec3(1)) / dot(left + darkness, vec3(1));
  outEmitted = vec4(min(pixelOf(emitted), BRIGHTEST_HALF), min(change, 4.0));
  outDirect = reflected(pixelOf(directIrradiance));
  outLeft = reflected(left);
  outRight = reflected(right);
}
