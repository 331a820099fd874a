// The functions of URP's shader library that Correction.hlsl calls, with empty bodies.
struct AmbientOcclusionFactor { half indirectAmbientOcclusion; };
float3 TransformObjectToWorld(float3 positionOS) { return 0; }
float4 TransformWorldToHClip(float3 positionWS) { return 0; }
float ComputeFogFactor(float zPositionCS) { return 0; }
float InitializeInputDataFog(float4 positionWS, float vertFogFactor) { return 0; }
float3 MixFogColor(float3 fragColor, float3 fogColor, float fogFactor) { return 0; }
float2 GetNormalizedScreenSpaceUV(float2 positionCS) { return 0; }
AmbientOcclusionFactor GetScreenSpaceAmbientOcclusion(float2 uv) { return (AmbientOcclusionFactor)0; }
float LoadSceneDepth(uint2 pixelCoords) { return 0; }
float3 LoadSceneNormals(uint2 pixelCoords) { return 0; }
float3 SafeNormalize(float3 inVec) { return 0; }
float3 SampleSH(float3 normalWS) { return 0; }
