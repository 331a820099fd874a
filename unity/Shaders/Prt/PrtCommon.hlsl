// What relighting and sampling share. Light is in Unity's units: irradiance over pi.
#ifndef LIGHTKILN_PRT_COMMON_INCLUDED
#define LIGHTKILN_PRT_COMMON_INCLUDED

// The clamped cosine's factor for each term, already divided by pi.
static const float LightkilnPrtLobe[9] = { 1, 2.0 / 3, 2.0 / 3, 2.0 / 3, 0.25, 0.25, 0.25, 0.25, 0.25 };

// All nine terms at once, without a branch, in the files' order.
void LightkilnPrtBasis(float3 d, out float terms[9])
{
    terms[0] = 0.282095;
    terms[1] = 0.488603 * d.x;
    terms[2] = 0.488603 * d.y;
    terms[3] = 0.488603 * d.z;
    terms[4] = 1.092548 * d.x * d.y;
    terms[5] = 1.092548 * d.y * d.z;
    terms[6] = 0.315392 * (3 * d.z * d.z - 1);
    terms[7] = 1.092548 * d.x * d.z;
    terms[8] = 0.546274 * (d.x * d.x - d.y * d.y);
}

#endif
