// Turns a position in the unit box into the network's inputs, as network/query.py does.
#ifndef FREQUENCY
uniform sampler2D table; // Each texel holds CHANNELS of an entry's FEATURES.

vec4 tableTexel(uint entry, int part) {
  int texel = int(entry) * (FEATURES / CHANNELS) + part;
  return texelFetch(table, ivec2(texel % TABLE_WIDTH, texel / TABLE_WIDTH), 0);
}

void feedChannels(vec4 features) {
  for (int channel = 0; channel < CHANNELS; channel++) feed(features[channel]);
}
#endif

#ifdef HASH
uniform float levelScales[LEVELS];
uniform uvec4 levelShapes[LEVELS]; // Resolution, entries, first entry, whether it is dense.

void encode(vec3 u) {
  for (int level = 0; level < LEVELS; level++) {
    uvec4 shape = levelShapes[level];
    vec3 scaled = u * levelScales[level] + 0.5;
    uvec3 cell = uvec3(scaled);
    vec3 along = scaled - vec3(cell);
    for (int part = 0; part < FEATURES / CHANNELS; part++) {
      vec4 features = vec4(0);
      for (uint corner = 0u; corner < 8u; corner++) {
        uvec3 offset = uvec3(corner, corner >> 1, corner >> 2) & 1u, at = cell + offset;
        uint dense = at.x + (at.y + at.z * shape.x) * shape.x;
        uint hashed = at.x ^ (at.y * 2654435761u) ^ (at.z * 805459861u);
        uint entry = shape.z + (shape.w != 0u ? dense : hashed) % shape.y;
        vec3 shares = mix(1.0 - along, along, vec3(offset));
        features += shares.x * shares.y * shares.z * tableTexel(entry, part);
      }
      feedChannels(features);
    }
  }
}
#endif

#ifdef TRIPLANE
void encode(vec3 u) {
  const uint size = uint(RESOLUTION);
  for (uint plane = 0u; plane < 3u; plane++) {
    vec2 scaled = (plane == 0u ? u.xy : plane == 1u ? u.xz : u.yz) * float(size - 1u);
    uvec2 cell = min(uvec2(scaled), size - 2u);
    vec2 along = scaled - vec2(cell);
    uint lower = (plane * size + cell.y) * size + cell.x, upper = lower + size;
    for (int part = 0; part < FEATURES / CHANNELS; part++) {
      vec4 below = mix(tableTexel(lower, part), tableTexel(lower + 1u, part), along.x);
      vec4 above = mix(tableTexel(upper, part), tableTexel(upper + 1u, part), along.x);
      feedChannels(mix(below, above, along.y));
    }
  }
}
#endif

#ifdef FREQUENCY
// GLSL leaves the precision of sin open, and some devices give only three digits.
float sineOfTurns(float turns) {
  float near = turns - round(turns);
  float x = 2.0 * PI * (abs(near) > 0.25 ? sign(near) * 0.5 - near : near), s = x * x;
  return x * (1.0 - s / 6.0 * (1.0 - s / 20.0 * (1.0 - s / 42.0 * (1.0 - s / 72.0))));
}

void encode(vec3 u) {
  for (int axis = 0; axis < 3 * IDENTITY; axis++) feed(u[axis]);
  for (int axis = 0; axis < 3; axis++) {
    float turns = 0.5 * u[axis];
    for (int octave = 0; octave < OCTAVES; octave++) {
      turns -= round(turns);
      feed(sineOfTurns(turns));
      feed(sineOfTurns(turns + 0.25));
      turns *= 2.0;
    }
  }
}
#endif
