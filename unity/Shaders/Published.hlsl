// The irradiance that the networks have published for this camera, and how a surface finds its own.
// Each texel was evaluated at one pixel of the prepass. A surface takes the texels around it that
// lie on its plane, which both fills in half resolution and gives each MSAA sample its own light.
#ifndef LIGHTKILN_PUBLISHED_INCLUDED
#define LIGHTKILN_PUBLISHED_INCLUDED

Texture2D<float4> _LightkilnLight;  // Irradiance times each network's share, summed; then the shares' sum.
Texture2D<float4> _LightkilnPlanes; // The normal, zero for the sky; then the plane's offset from the eye.
float4 _LightkilnScreen;            // Width and height; pixels to a texel, or 0 while nothing is published.
float4 _LightkilnEye;
float4 _LightkilnPixel;             // A pixel is x wide in the world, plus y times its distance.

// Below this likeness, none of the four nearest texels saw the same surface.
#define LIGHTKILN_LEAST_LIKENESS 0.2

struct LightkilnSearch
{
    float3 fromEye, normal;
    float perTolerance;
    float4 sum;
    float total;
};

void LightkilnConsider(inout LightkilnSearch search, int2 texel, float nearness)
{
    int3 at = int3(clamp(texel, int2(0, 0), (int2)((_LightkilnScreen.xy - 1) / _LightkilnScreen.z)), 0);
    float4 plane = _LightkilnPlanes.Load(at);
    float offPlane = (dot(plane.xyz, search.fromEye) - plane.w) * search.perTolerance;
    // Normals 7 degrees apart count a quarter, which keeps most of a normal map at half resolution.
    float turn = 150 * saturate(1 - dot(plane.xyz, search.normal));
    float unlike = 1 + turn + offPlane * offPlane;
    // A poor match still beats none; only the sky counts for nothing.
    float weight = nearness * dot(plane.xyz, plane.xyz) / (unlike * unlike);
    search.sum += weight * _LightkilnLight.Load(at);
    search.total += weight;
}

// rgb: irradiance E from the networks. a: the share of the light that they give, 0 outside their boxes.
float4 LightkilnPublished(float2 pixel, float3 position, float3 normal)
{
    LightkilnSearch search;
    search.fromEye = position - _LightkilnEye.xyz;
    search.normal = normal;
    // The floor covers the rounding of a plane to half floats.
    float range = length(search.fromEye);
    search.perTolerance = 1 / (_LightkilnScreen.z * (_LightkilnPixel.x + _LightkilnPixel.y * range) + 0.002 * range);
    search.sum = float4(0, 0, 0, 0);
    search.total = 0;

    float2 at = floor(pixel) / _LightkilnScreen.z;
    int2 lowest = (int2)at;
    float2 along = frac(at);
    [unroll] for (int corner = 0; corner < 4; corner++)
    {
        int2 offset = int2(corner & 1, corner >> 1);
        float2 share = lerp(1 - along, along, (float2)offset);
        LightkilnConsider(search, lowest + offset, share.x * share.y);
    }
    [branch] if (search.total < LIGHTKILN_LEAST_LIKENESS)
    {
        [loop] for (int around = 0; around < 16; around++)
        {
            int2 texel = lowest + int2(around & 3, around >> 2) - 1;
            float2 away = (float2)texel - at;
            LightkilnConsider(search, texel, 1 / (1 + dot(away, away)));
        }
    }
    float4 light = search.sum / max(search.total, 1e-30);
    return light / max(light.a, 1);
}

#endif
