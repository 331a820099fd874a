// Forward rendering keeps no albedo, so objects whose shaders know nothing of Lightkiln are drawn
// again to add their light. This is what meshes and terrain have in common. Under LIGHTKILN_MARK
// it draws only what has its light already, to keep the Deferred pass off it.
#include "Lightkiln.hlsl"
#include "Screen.hlsl"

float _LightkilnLit;

struct Varyings
{
    float4 positionCS : SV_POSITION;
    float4 positionAndFog : TEXCOORD0;
    float3 normalWS : TEXCOORD1;
    float2 uv : TEXCOORD2;
};

bool IsDrawn()
{
#if !defined(LIGHTKILN_MARK)
    return _LightkilnLit == 0 && _LightkilnHasProbe == 0;
#elif defined(LIGHTMAP_ON) || defined(DYNAMICLIGHTMAP_ON)
    return true;
#else
    return _LightkilnHasProbe != 0;
#endif
}

// The position takes URP's own two steps, so that its depth is equal to the one in the buffer. That
// one test settles what is hidden, what alpha clipping has cut, and which MSAA samples are covered.
Varyings Place(float3 positionOS, float3 normalOS, float2 uv)
{
    Varyings output;
    float3 positionWS = TransformObjectToWorld(positionOS);
    output.positionCS = TransformWorldToHClip(positionWS);
    output.positionAndFog = float4(positionWS, ComputeFogFactor(output.positionCS.z));
    output.normalWS = TransformObjectToWorldNormal(normalOS);
    output.uv = uv;
    if (!IsDrawn()) output.positionCS = float4(2, 2, 2, 1);
    return output;
}

// Fills in where the surface is, and returns the light to add.
float4 Added(Varyings input, LightkilnSurface surface, float occlusion)
{
    float2 screenUV = GetNormalizedScreenSpaceUV(input.positionCS.xy);
    uint2 pixel = (uint2)(screenUV * _LightkilnScreen.xy);
    surface.position = input.positionAndFog.xyz;
    surface.view = GetWorldSpaceNormalizeViewDir(surface.position);
    // The prepass has the normal map in it, but at an MSAA edge it may have seen another surface.
    bool wasSeen = abs(input.positionCS.z - _CameraDepthTexture[pixel]) <= 0.5 * fwidth(input.positionCS.z) + 1e-4 * input.positionCS.z;
    surface.normal = wasSeen ? NormalAt(pixel) : normalize(input.normalWS);

    float3 light = LightkilnIndirect(screenUV, surface);
#if defined(LIGHTKILN_MARK)
    return float4(occlusion * light, 0);
#else
    light *= min(occlusion, GetScreenSpaceAmbientOcclusion(screenUV).indirectAmbientOcclusion);
    return float4(MixFogColor(light, float3(0, 0, 0), InitializeInputDataFog(float4(surface.position, 1), input.positionAndFog.w)), 0);
#endif
}
