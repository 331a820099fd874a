// Shows the light that was asked for, through the tone curve of render/tonemap.py.
in vec2 screenPoint;

uniform sampler2D emitted;
uniform sampler2D direct;
uniform sampler2D left;
uniform sampler2D right;
uniform vec2 drawnSize; // The part of those pictures that was drawn, in pixels.
uniform float wipe;
uniform bvec2 includesDirect;
uniform int shown; // All light, indirect, direct, the change.
uniform float gain;
uniform float hottest;
uniform vec3 heatColours[HEAT_COLOURS];

out vec4 outColour;

vec3 toneMapped(vec3 radiance) {
  vec3 exposed = min(radiance * gain / 0.62, 1e6);
  vec3 raised = pow(max(mix(exposed, vec3(dot(exposed, vec3(1)) / 3.0), 0.015), 1e-9), vec3(1.2));
  vec3 linear = raised / (1.0 + raised);
  return mix(1.055 * pow(linear, vec3(1.0 / 2.4)) - 0.055, 12.92 * linear, step(linear, vec3(0.0031308)));
}

// Where little changed, a dim grey picture shows through, to find one's way by.
vec3 heatMap(float heat, vec3 picture) {
  float along = min(heat, 1.0) * float(HEAT_COLOURS - 1);
  int below = min(int(along), HEAT_COLOURS - 2);
  vec3 colour = mix(heatColours[below], heatColours[below + 1], along - float(below));
  return colour + max(1.0 - along, 0.0) * 0.3 * dot(picture, vec3(1)) / 3.0;
}

void main() {
  vec2 across = 0.5 + 0.5 * screenPoint;
  vec2 uv = clamp(across * drawnSize, vec2(0.5), drawnSize - 0.5) / vec2(textureSize(emitted, 0));
  bool onLeft = across.x < wipe;
  vec4 glow = textureLod(emitted, uv, 0.0);
  vec3 lamps = textureLod(direct, uv, 0.0).rgb;
  vec3 network = onLeft ? textureLod(left, uv, 0.0).rgb : textureLod(right, uv, 0.0).rgb;
  vec3 whole = glow.rgb + network + ((onLeft ? includesDirect.x : includesDirect.y) ? vec3(0) : lamps);
  vec3 picture = toneMapped(shown == 1 ? network : shown == 2 ? lamps : whole);
  outColour = vec4(shown == 3 ? heatMap(glow.a / hottest, picture) : picture, 1);
}
