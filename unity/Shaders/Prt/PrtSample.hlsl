// The active PrtVolume's light, for materials. Needs `#pragma target 4.5`.
#ifndef LIGHTKILN_PRT_SAMPLE_INCLUDED
#define LIGHTKILN_PRT_SAMPLE_INCLUDED

#include "PrtCommon.hlsl"

// A point on a wall must count as in front of it, whatever the rounding of a probe's reach.
#define LIGHTKILN_PRT_NORMAL_BIAS 0.1
// A probe fades over about this share of the spacing past its wall.
#define LIGHTKILN_PRT_FADE 0.03
// The correction's logarithm: the steps to one unit, and its ceiling.
#define LIGHTKILN_PRT_GAIN_STEPS 32
#define LIGHTKILN_PRT_MOST_GAIN 0.9

// Seven slabs stacked along Y: the constant term; terms 1 to 4 of each channel; terms 5 to 8 of each.
Texture3D<float4> _LightkilnPrtLight;
// For each axis, two bytes of free distance: forward, then backward. Alpha is 0 for a buried probe.
Texture3D<float4> _LightkilnPrtReach;
float4 _LightkilnPrtOrigin; // w: one over the spacing, or 0 without a volume.
float4 _LightkilnPrtShape; // w: the correction's slots, or 0 without one.
// The correction's hash table, 128 slots wide and high. For each axis, two signed bytes: forward,
// then backward. Alpha is the tag of the node that has the slot.
Texture3D<float4> _LightkilnPrtGains;

// Hardware filtering would blend in probes that are buried or behind a wall.
float LightkilnPrtWeight(uint3 cell, float3 offset)
{
    float4 probe = _LightkilnPrtReach[cell];
    uint3 pairs = (uint3)probe.xyz;
    float3 reach = (float3)((pairs >> (8 * (uint3)(offset < 0))) & 255);
    float3 nearness = max(1 - abs(offset), 1e-3);
    float3 past = max(abs(offset) - reach / 255, 0) / LIGHTKILN_PRT_FADE;
    float beyond = max(past.x, max(past.y, past.z));
    float fade = 1 + beyond * beyond;
    return nearness.x * nearness.y * nearness.z * probe.w / (fade * fade * fade);
}

// The learnt factor for what is finer than the spacing. Three lattices, of 1, 3 and 9 nodes for
// each spacing, add to its logarithm; `at` is in spacings. lightkiln.prt.gains does the same.
float LightkilnPrtGain(float3 at, float3 normal)
{
    uint slots = (uint)_LightkilnPrtShape.w;
    uint3 shifts = 24 - 8 * (uint3)(normal < 0);
    float total = 0;
    [loop] for (uint node = 0; node < (slots == 0 ? 0 : 24); node++)
    {
        uint level = node >> 3;
        float3 scaled = at * (level == 0 ? 1 : level == 1 ? 3 : 9);
        uint3 upper = uint3(node, node >> 1, node >> 2) & 1, cell = (uint3)scaled + upper;
        uint key = level * 3674653429u + cell.x + cell.y * 2654435761u + cell.z * 805459861u;
        uint slot = (key ^ (key >> 16)) * 0x7FEB352Du;
        slot = (slot ^ (slot >> 15)) * 0x2C1B3C6Du;
        slot = (slot ^ (slot >> 16)) & (slots - 1);
        uint4 entry = (uint4)_LightkilnPrtGains[uint3(slot & 127, (slot >> 7) & 127, slot >> 14)];
        float3 shares = lerp(1 - frac(scaled), frac(scaled), (float3)upper);
        float value = dot((float3)(asint(entry.xyz << shifts) >> 24), normal * normal);
        total += entry.w == (key * 0x297A2D39u) >> 16 ? shares.x * shares.y * shares.z * value : 0;
    }
    return exp(min(total / LIGHTKILN_PRT_GAIN_STEPS, LIGHTKILN_PRT_MOST_GAIN));
}

// Irradiance over pi, which is what URP calls baked GI; `fallback` while no volume is active.
float3 LightkilnPrtAmbient(float3 position, float3 normal, float3 fallback)
{
    if (_LightkilnPrtOrigin.w == 0) return fallback;
    float3 at = (position - _LightkilnPrtOrigin.xyz) * _LightkilnPrtOrigin.w;
    float gain = LightkilnPrtGain(clamp(at, 0, _LightkilnPrtShape.xyz - 1), normal);
    at = clamp(at + LIGHTKILN_PRT_NORMAL_BIAS * normal, 0, _LightkilnPrtShape.xyz - 1);
    uint3 lowest = (uint3)min(at, _LightkilnPrtShape.xyz - 2);
    uint height = (uint)_LightkilnPrtShape.y;
    float terms[9];
    LightkilnPrtBasis(normal, terms);

    float3 light = 0;
    float total = 0;
    [loop] for (uint corner = 0; corner < 8; corner++)
    {
        uint3 cell = lowest + uint3(corner & 1, (corner >> 1) & 1, corner >> 2);
        float weight = LightkilnPrtWeight(cell, at - (float3)cell);
        [branch] if (weight == 0) continue;
        float3 value = _LightkilnPrtLight[cell].rgb * terms[0];
        [unroll] for (uint channel = 0; channel < 3; channel++)
        {
            float4 first = _LightkilnPrtLight[cell + uint3(0, (1 + channel) * height, 0)];
            float4 second = _LightkilnPrtLight[cell + uint3(0, (4 + channel) * height, 0)];
            value[channel] += dot(first, float4(terms[1], terms[2], terms[3], terms[4])) +
                              dot(second, float4(terms[5], terms[6], terms[7], terms[8]));
        }
        light += weight * value;
        total += weight;
    }
    return gain * max(light / max(total, 1e-30), 0);
}

// For Shader Graph's Custom Function node.
void LightkilnPrt_float(float3 Position, float3 Normal, float3 Fallback, out float3 Ambient)
{
    Ambient = LightkilnPrtAmbient(Position, normalize(Normal), Fallback);
}

#endif
