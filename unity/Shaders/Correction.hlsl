// For each visible pixel: the neural light that it should have, less the ambient light that URP
// gave it. Forward rendering keeps no albedo, so the opaque objects are drawn again.
#include "Light.hlsl"

Texture2D<float4> _LightkilnIrradiance;
float _LightkilnIntensity;

Texture2D<float4> _BaseMap, _MetallicGlossMap, _SpecGlossMap, _OcclusionMap;
SamplerState sampler_BaseMap;
float4 _BaseMap_ST, _BaseColor, _SpecColor;
float _WorkflowMode, _Metallic, _OcclusionStrength;

struct Varyings
{
    float4 positionCS : SV_POSITION;
    float3 positionWS : TEXCOORD0;
    float3 uvAndFog : TEXCOORD1;
};

Varyings Vertex(float4 positionOS : POSITION, float2 uv : TEXCOORD0)
{
    Varyings output;
    output.positionWS = TransformObjectToWorld(positionOS.xyz);
    output.positionCS = TransformWorldToHClip(output.positionWS);
    output.uvAndFog = float3(uv * _BaseMap_ST.xy + _BaseMap_ST.zw, ComputeFogFactor(output.positionCS.z));
    return output;
}

// The share of the base colour that URP's Lit shader treats as diffuse.
float DiffuseShare(float2 uv)
{
#if defined(_METALLICSPECGLOSSMAP)
    float metallic = _MetallicGlossMap.Sample(sampler_BaseMap, uv).r;
    float3 specular = _SpecGlossMap.Sample(sampler_BaseMap, uv).rgb;
#else
    float metallic = _Metallic;
    float3 specular = _SpecColor.rgb;
#endif
    return _WorkflowMode < 0 ? 1 : _WorkflowMode < 0.5 ? 1 - Largest(specular) : 0.96 * (1 - metallic);
}

float4 Fragment(Varyings input) : SV_Target
{
    uint2 pixel = (uint2)input.positionCS.xy;
    float2 uv = input.uvAndFog.xy;
    float3 diffuse = _BaseMap.Sample(sampler_BaseMap, uv).rgb * _BaseColor.rgb * DiffuseShare(uv);
    float occlusion = lerp(1, _OcclusionMap.Sample(sampler_BaseMap, uv).g, _OcclusionStrength);
    occlusion = min(occlusion, GetScreenSpaceAmbientOcclusion(GetNormalizedScreenSpaceUV(input.positionCS.xy)).indirectAmbientOcclusion);

    // Matching the depth texture does the work of a depth test and of alpha clipping at once.
    float slack = 0.5 * fwidth(input.positionCS.z) + 2.4e-7;
    clip(slack - abs(input.positionCS.z - LoadSceneDepth(pixel)));

#if defined(LIGHTMAP_ON)
    // A lightmap already holds this surface's indirect light.
    return float4(0, 0, 0, 0);
#else
    float4 irradiance = _LightkilnIrradiance[pixel];
    float3 ambient = SampleSH(SafeNormalize(LoadSceneNormals(pixel)));
    float3 correction = AmbientCorrection(diffuse * occlusion, _LightkilnIntensity * irradiance.rgb, ambient);
    float fog = InitializeInputDataFog(float4(input.positionWS, 1), input.uvAndFog.z);
    return float4(MixFogColor(correction * irradiance.a, float3(0, 0, 0), fog), 0);
#endif
}
