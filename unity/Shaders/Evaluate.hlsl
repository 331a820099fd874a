// The kernel around either network. It runs on the tiles that Tiles.compute has listed, four groups
// to each, and so needs no branch of its own. The including file first defines
//     float3 IrradianceAt(uint2 pixel, float3 position, float3 normal)
#include "Region.hlsl"

StructuredBuffer<uint> _Tiles;

[numthreads(8, 8, 1)]
void Evaluate(uint3 group : SV_GroupID, uint2 thread : SV_GroupThreadID)
{
    uint tile = _Tiles[group.x];
    uint2 texel = InPicture(uint2(tile & 0xFFFF, tile >> 16) * TILE + group.yz * 8 + thread);
    uint2 pixel = texel * (uint)_LightkilnScreen.z;
    // The far plane may be at infinity, so the sky is given a place that is finite.
    float3 position = Unproject(pixel, IsSky(pixel) ? 0.5 : _CameraDepthTexture[pixel]);
    float3 irradiance = clamp(_Mix.y * IrradianceAt(pixel, position, _LightkilnPlanes[texel].xyz), -LARGEST_HALF, LARGEST_HALF);
    _Light[texel] = clamp(Earlier(texel) + ShareAt(pixel, position) * float4(irradiance, 1), -LARGEST_HALF, LARGEST_HALF);
}
