// What the network, the bakers and the compositor agree on.
#ifndef LIGHTKILN_LIGHT_INCLUDED
#define LIGHTKILN_LIGHT_INCLUDED

#define LIGHTKILN_PI 3.14159265358979

// In the files' order: constant, x, y, z. Unity's own order is constant, y, z, x.
float4 SHBasis(float3 direction)
{
    return float4(0.282095, 0.488603 * direction);
}

float Largest(float3 value)
{
    return max(value.x, max(value.y, value.z));
}

// What to add to a pixel that URP has lit with `ambient`, which is already irradiance over pi.
float3 AmbientCorrection(float3 diffuse, float3 irradiance, float3 ambient)
{
    return diffuse * (irradiance / LIGHTKILN_PI - ambient);
}

#endif
