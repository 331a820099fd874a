// Stands in for URP's shader library, so that the passes that call it can run. Objects are in world
// space, and fog and screen-space occlusion are one number each.
#ifndef URP_STAND_IN_INCLUDED
#define URP_STAND_IN_INCLUDED

#define UNITY_VERTEX_INPUT_INSTANCE_ID
#define UNITY_SETUP_INSTANCE_ID(input)
#define SHADERPASS_GBUFFER 1
#define SHADERPASS_META 4

float4x4 unity_MatrixVP;
float4 _WorldSpaceCameraPos, _ScaledScreenParams;
float _Fog, _Occluded;

struct AmbientOcclusionFactor { float indirectAmbientOcclusion; };
float3 TransformObjectToWorld(float3 positionOS) { return positionOS; }
float3 TransformObjectToWorldNormal(float3 normalOS) { return normalOS; }
float4 TransformWorldToHClip(float3 positionWS) { return mul(unity_MatrixVP, float4(positionWS, 1)); }
float3 GetWorldSpaceNormalizeViewDir(float3 positionWS) { return normalize(_WorldSpaceCameraPos.xyz - positionWS); }
float2 GetNormalizedScreenSpaceUV(float2 positionCS) { return positionCS / _ScaledScreenParams.xy; }
float ComputeFogFactor(float zPositionCS) { return 0; }
float InitializeInputDataFog(float4 positionWS, float vertFogFactor) { return _Fog; }
float3 MixFogColor(float3 fragColor, float3 fogColor, float fogFactor) { return lerp(fragColor, fogColor, fogFactor); }
AmbientOcclusionFactor GetScreenSpaceAmbientOcclusion(float2 uv)
{
    AmbientOcclusionFactor factor = { 1 - _Occluded };
    return factor;
}

#endif
