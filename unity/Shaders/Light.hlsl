// What the network and the bakers agree on.
#ifndef LIGHTKILN_LIGHT_INCLUDED
#define LIGHTKILN_LIGHT_INCLUDED

#define LIGHTKILN_PI 3.14159265358979

// In the files' order: constant, x, y, z. Unity's own order is constant, y, z, x.
float4 SHBasis(float3 direction)
{
    return float4(0.282095, 0.488603 * direction);
}

// Irradiance E from each channel's radiance coefficients, not yet clamped at zero.
float3 SHIrradiance(float4 red, float4 green, float4 blue, float3 normal)
{
    float4 lobe = SHBasis(normal) * (LIGHTKILN_PI * float4(1, 2.0 / 3, 2.0 / 3, 2.0 / 3));
    return float3(dot(red, lobe), dot(green, lobe), dot(blue, lobe));
}

float Largest(float3 value)
{
    return max(value.x, max(value.y, value.z));
}

#endif
