// Where one network gives light, and the sum that it adds its light to.
#ifndef LIGHTKILN_REGION_INCLUDED
#define LIGHTKILN_REGION_INCLUDED

#include "Screen.hlsl"

RWTexture2D<float4> _Light;
Texture2D<float4> _Earlier; // What the networks before this one have summed.
float4 _LitMin, _LitMax;    // The box that this network lights in full.
float4 _Mix;                // Its share; its intensity; one over its fade; 1 if _Earlier counts.

#define TILE 16
#define LARGEST_HALF 65504.0

// Threads past the picture's edge repeat its last texel.
uint2 InPicture(uint2 texel)
{
    return min(texel, (uint2)((_LightkilnScreen.xy - 1) / _LightkilnScreen.z));
}

// The fade lies outside the box, as a level's outer walls lie on it.
float ShareAt(uint2 pixel, float3 position)
{
    float outside = length(position - clamp(position, _LitMin.xyz, _LitMax.xyz));
    float share = _Mix.x * smoothstep(0, 1, 1 - outside * _Mix.z);
    return IsSky(pixel) ? 0 : share;
}

float4 Earlier(uint2 texel)
{
    return _Mix.w * _Earlier[texel * (uint)_Mix.w];
}

#endif
