// World positions and normals from URP's depth and normals textures.
#ifndef LIGHTKILN_SCREEN_INCLUDED
#define LIGHTKILN_SCREEN_INCLUDED

#include "Published.hlsl"

Texture2D<float> _CameraDepthTexture;
Texture2D<float4> _CameraNormalsTexture;
float4x4 _LightkilnWorldFromClip;
// Whether rows start at the top; whether depth is reversed, or else runs from -1 to 1 as in OpenGL.
float4 _LightkilnConventions;

bool IsSky(uint2 pixel)
{
    return _CameraDepthTexture[pixel] == (_LightkilnConventions.y != 0 ? 0.0 : 1.0);
}

float3 Unproject(uint2 pixel, float depth)
{
    float2 across = ((float2)pixel + 0.5) / _LightkilnScreen.xy * 2 - 1;
    if (_LightkilnConventions.x != 0) across.y = -across.y;
    float4 world = mul(_LightkilnWorldFromClip, float4(across, _LightkilnConventions.y != 0 ? depth : 2 * depth - 1, 1));
    return world.xyz / world.w;
}

float3 PositionAt(uint2 pixel)
{
    return Unproject(pixel, _CameraDepthTexture[pixel]);
}

// From what the pixel shows to the near plane.
float3 TowardCamera(uint2 pixel)
{
    return Unproject(pixel, _LightkilnConventions.y != 0 ? 1.0 : 0.0) - PositionAt(pixel);
}

float3 NormalAt(uint2 pixel)
{
    float3 normal = _CameraNormalsTexture[pixel].xyz;
#if defined(_GBUFFER_NORMALS_OCT)
    // Two 12-bit octahedral coordinates, whose high bits share the third byte.
    uint3 bytes = (uint3)(normal * 255.5);
    normal.xy = float2(bytes.x + 256 * (bytes.z & 15), bytes.y + 256 * (bytes.z >> 4)) * (2.0 / 4095) - 1;
    normal.z = 1 - abs(normal.x) - abs(normal.y);
    normal.xy += min(normal.z, 0) * (2 * step(0, normal.xy) - 1);
#endif
    return normal * rsqrt(max(dot(normal, normal), 1e-12));
}

#endif
