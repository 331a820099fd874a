// Faces and materials, in the layout of ScenePacker.cs.
#include "BakeHit.hlsl"

StructuredBuffer<float4> _Corners;   // Three a face. Their w: material, emitter density by area, ray offset.
StructuredBuffer<float2> _Uvs;
StructuredBuffer<float4> _Materials; // Albedo, alpha; emission, double-sided; two textures, alpha mode, cutoff; casts shadows.
StructuredBuffer<uint4> _Textures;   // First texel, width, height, wrap modes.
StructuredBuffer<uint> _Texels;
uint _SeeThrough;

struct Surface
{
    float3 position;
    float3 normal; // Turned toward the ray.
    float3 albedo;
    float3 emission;
    float cover;   // The share of rays that it stops.
    float shadow;  // The same for directional, point and spot lights.
    float offset;
    float emitterDensity; // By solid angle, as seen along the ray.
};

uint Wrapped(float texel, uint size, uint mode)
{
    float period = (float)(mode == 2 ? 2 * size : size);
    float repeated = texel - period * floor((texel + 0.5) / period);
    float mirrored = repeated < (float)size ? repeated : period - 1 - repeated;
    return (uint)clamp(mode == 1 ? texel : mirrored, 0, (float)size - 1);
}

// Bilinear, filtered in linear light; white where there is no texture.
float4 TextureAt(float index, float2 uv)
{
    float4 sum = float4(1, 1, 1, 1);
    if (index >= 0)
    {
        uint4 header = _Textures[(uint)index];
        float2 at = uv * (float2)header.yz - 0.5;
        sum = float4(0, 0, 0, 0);
        [loop] for (uint corner = 0; corner < 4; corner++)
        {
            float2 texel = floor(at) + float2(corner & 1, corner >> 1);
            uint bits = _Texels[header.x + Wrapped(texel.y, header.z, header.w >> 2) * header.y + Wrapped(texel.x, header.y, header.w & 3)];
            float4 value = float4(bits & 255, (bits >> 8) & 255, (bits >> 16) & 255, bits >> 24) / 255;
            value.rgb = lerp(value.rgb / 12.92, pow(abs(value.rgb + 0.055) / 1.055, 2.4), step(0.04045, value.rgb));
            float2 share = 1 - abs(at - texel);
            sum += share.x * share.y * value;
        }
    }
    return sum;
}

Surface SurfaceAt(uint face, float2 weights, float3 origin)
{
    float4 a = _Corners[3 * face], b = _Corners[3 * face + 1], c = _Corners[3 * face + 2];
    float2 uv = (1 - weights.x - weights.y) * _Uvs[3 * face] + weights.x * _Uvs[3 * face + 1] + weights.y * _Uvs[3 * face + 2];
    uint material = 4 * (uint)a.w;
    float4 glow = _Materials[material + 1], options = _Materials[material + 2];
    float4 colour = _Materials[material] * TextureAt(options.x, uv);

    Surface surface;
    surface.position = a.xyz + weights.x * (b.xyz - a.xyz) + weights.y * (c.xyz - a.xyz);
    float3 front = normalize(cross(b.xyz - a.xyz, c.xyz - a.xyz));
    float3 back = origin - surface.position;
    float height = dot(front, back);
    surface.normal = height < 0 ? -front : front;
    surface.albedo = colour.rgb;
    surface.cover = options.z == 0 ? 1 : options.z == 1 ? step(options.w, colour.a + 1e-6) : colour.a;
    surface.emission = glow.rgb * TextureAt(options.y, uv).rgb * (height > 0 ? surface.cover : glow.w * surface.cover);
    surface.shadow = surface.cover * _Materials[material + 3].x;
    surface.offset = c.w;
    surface.emitterDensity = b.w * dot(back, back) * length(back) / max(abs(height), 1e-12);
    return surface;
}
