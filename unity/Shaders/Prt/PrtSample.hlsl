// The active PrtVolume's light, for materials. Needs `#pragma target 4.5`.
#ifndef LIGHTKILN_PRT_SAMPLE_INCLUDED
#define LIGHTKILN_PRT_SAMPLE_INCLUDED

#include "PrtCommon.hlsl"

// A point on a wall must count as in front of it, whatever the rounding of a probe's reach.
#define LIGHTKILN_PRT_NORMAL_BIAS 0.1
// A probe fades over about this share of the spacing past its wall.
#define LIGHTKILN_PRT_FADE 0.03

// Seven slabs stacked along Y: the constant term; terms 1 to 4 of each channel; terms 5 to 8 of each.
Texture3D<float4> _LightkilnPrtLight;
// For each axis, two bytes of free distance: forward, then backward. Alpha is 0 for a buried probe.
Texture3D<float4> _LightkilnPrtReach;
float4 _LightkilnPrtOrigin; // w: one over the spacing, or 0 without a volume.
float4 _LightkilnPrtShape;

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

// Irradiance over pi, which is what URP calls baked GI; `fallback` while no volume is active.
float3 LightkilnPrtAmbient(float3 position, float3 normal, float3 fallback)
{
    if (_LightkilnPrtOrigin.w == 0) return fallback;
    float3 at = (position - _LightkilnPrtOrigin.xyz) * _LightkilnPrtOrigin.w + LIGHTKILN_PRT_NORMAL_BIAS * normal;
    at = clamp(at, 0, _LightkilnPrtShape.xyz - 1);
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
    return max(light / max(total, 1e-30), 0);
}

// For Shader Graph's Custom Function node.
void LightkilnPrt_float(float3 Position, float3 Normal, float3 Fallback, out float3 Ambient)
{
    Ambient = LightkilnPrtAmbient(Position, normalize(Normal), Fallback);
}

#endif
