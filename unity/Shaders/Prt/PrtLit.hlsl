// The forward pass of "Lightkiln/PRT Lit", and an example of calling the two ambient functions.
#include "EnvironmentNetwork.hlsl"
#include "PrtSample.hlsl"

struct Varyings
{
    float4 positionCS : SV_POSITION;
    float3 positionWS : TEXCOORD0;
    float3 normalWS : TEXCOORD1;
    float3 uvAndFog : TEXCOORD2;
};

Varyings Vertex(float3 position : POSITION, float3 normal : NORMAL, float2 uv : TEXCOORD0)
{
    Varyings output;
    output.positionWS = TransformObjectToWorld(position);
    output.positionCS = TransformWorldToHClip(output.positionWS);
    output.normalWS = TransformObjectToWorldNormal(normal);
    output.uvAndFog = float3(TRANSFORM_TEX(uv, _BaseMap), ComputeFogFactor(output.positionCS.z));
    return output;
}

half4 Fragment(Varyings input) : SV_Target
{
    float3 normal = normalize(input.normalWS);
    InputData data = (InputData)0;
    data.positionWS = input.positionWS;
    data.normalWS = normal;
    data.viewDirectionWS = GetWorldSpaceNormalizeViewDir(input.positionWS);
    data.normalizedScreenSpaceUV = GetNormalizedScreenSpaceUV(input.positionCS);
#if defined(_MAIN_LIGHT_SHADOWS_SCREEN)
    data.shadowCoord = float4(data.normalizedScreenSpaceUV, 0, 1);
#else
    data.shadowCoord = TransformWorldToShadowCoord(input.positionWS);
#endif
    data.shadowMask = 1;
    data.bakedGI = LightkilnPrtAmbient(input.positionWS, normal, LightkilnEnvironmentAmbient(normal, SampleSH(normal)));

    SurfaceData surface = (SurfaceData)0;
    surface.albedo = SAMPLE_TEXTURE2D(_BaseMap, sampler_BaseMap, input.uvAndFog.xy).rgb * _BaseColor.rgb;
    surface.metallic = _Metallic;
    surface.smoothness = _Smoothness;
    surface.emission = _EmissionColor.rgb;
    surface.occlusion = 1;
    surface.alpha = 1;
    return half4(MixFog(UniversalFragmentPBR(data, surface).rgb, input.uvAndFog.z), 1);
}
