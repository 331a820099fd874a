// The shadowed irradiance of suns and lamps, with the falloff of trace/lights.py.
#include "surfaces.glsl"

uniform sampler2D positions;
uniform sampler2D normals;

out vec4 outIrradiance;

// A point is lifted off its face by what its texels span, so that it cannot shadow itself.
vec3 lift(vec3 face, vec3 toLight, float span) {
  return span * (face * length(cross(face, toLight)) + 0.25 * toLight);
}

#if SUNS > 0
uniform sampler2DArrayShadow sunDepths;
uniform sampler2DArray sunTints;
uniform vec3 sunIrradiances[SUNS];
uniform mat3 sunAxes[SUNS];
uniform vec4 cascades[SUNS * CASCADES]; // Origin and half width, finest first.
uniform float sunDepthRange;

vec3 sunShadow(int sun, vec3 position, vec3 face) {
  float texel = 1.0 / float(SUN_MAP_SIZE);
  for (int layer = sun * CASCADES; layer < (sun + 1) * CASCADES; layer++) {
    vec4 cascade = cascades[layer];
    vec3 lifted = position + lift(face, -sunAxes[sun][2], 4.4 * cascade.w * texel);
    vec3 seen = (lifted - cascade.xyz) * sunAxes[sun];
    vec2 uv = 0.5 + 0.5 * seen.xy / cascade.w;
    if (max(abs(uv.x - 0.5), abs(uv.y - 0.5)) > 0.5 - 2.0 * texel) continue;
    float lit = 0.0;
    for (int tap = 0; tap < 4; tap++) {
      vec2 beside = uv + (vec2(tap & 1, tap >> 1) - 0.5) * texel;
      lit += texture(sunDepths, vec4(beside, layer, min(seen.z / sunDepthRange - 5e-7, 1.0)));
    }
    return 0.25 * lit * textureLod(sunTints, vec3(uv, layer), 0.0).rgb;
  }
  return vec3(1);
}
#endif

#if LAMPS > 0
uniform sampler2DArrayShadow lampDepths; // A layer for each side, with a tile for each lamp.
uniform sampler2DArray lampTints;
uniform sampler2D lamps; // A row each: position, range; intensity, cone bias; aim, depth range.
uniform mat3 sideAxes[6];

vec3 lampShadow(int lamp, vec3 offset, vec3 face, float depthRange) {
  float texel = 1.0 / float(LAMP_MAP_SIZE);
  vec3 size = abs(offset);
  offset += lift(face, -normalize(offset), 3.0 * max(size.x, max(size.y, size.z)) * texel);
  size = abs(offset);
  int axis = size.x >= max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
  int side = 2 * axis + int(offset[axis] < 0.0);
  vec3 seen = offset * sideAxes[side];
  vec2 inTile = clamp(0.5 + 0.5 * seen.xy / seen.z, 0.5 * texel, 1.0 - 0.5 * texel);
  vec2 uv = (vec2(lamp % LAMP_TILES, lamp / LAMP_TILES) + inTile) / float(LAMP_TILES);
  float lit = texture(lampDepths, vec4(uv, side, min(seen.z / depthRange, 1.0)));
  return lit * textureLod(lampTints, vec3(uv, side), 0.0).rgb;
}

vec3 lampIrradiance(int lamp, vec3 position, vec3 normal, vec3 face) {
  vec4 place = texelFetch(lamps, ivec2(0, lamp), 0);
  vec3 offset = position - place.xyz;
  float squared = max(dot(offset, offset), 1e-12);
  float faded = place.w > 0.0 ? squared / (place.w * place.w) : 0.0;
  vec3 way = offset * inversesqrt(squared);
  if (faded >= 1.0 || dot(normal, way) >= 0.0 || dot(face, way) >= 0.0) return vec3(0);
  vec4 light = texelFetch(lamps, ivec2(1, lamp), 0), aim = texelFetch(lamps, ivec2(2, lamp), 0);
  float cone = clamp(light.w + dot(aim.xyz, way), 0.0, 1.0);
  float falloff = cone * cone * (1.0 - faded * faded) / squared;
  return light.rgb * falloff * -dot(normal, way) * lampShadow(lamp, offset, face, aim.w);
}
#endif

void main() {
  vec4 surface = texelFetch(positions, ivec2(gl_FragCoord), 0);
  outIrradiance = vec4(0);
  if (surface.w == 0.0) return;
  vec3 normal = texelFetch(normals, ivec2(gl_FragCoord), 0).xyz, face = unpackFace(surface.w);
#if SUNS > 0
  for (int sun = 0; sun < SUNS; sun++) {
    float cosine = -dot(normal, sunAxes[sun][2]);
    if (cosine > 0.0 && dot(face, sunAxes[sun][2]) < 0.0) {
      outIrradiance.rgb += sunIrradiances[sun] * cosine * sunShadow(sun, surface.xyz, face);
    }
  }
#endif
#if LAMPS > 0
  for (int lamp = 0; lamp < LAMPS; lamp++) {
    outIrradiance.rgb += lampIrradiance(lamp, surface.xyz, normal, face);
  }
#endif
}
