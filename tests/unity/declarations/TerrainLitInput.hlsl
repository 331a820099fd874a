// What RedrawTerrain.hlsl takes from URP's file of this name.
Texture2D<float4> _Control, _Splat0, _Splat1, _Splat2, _Splat3, _MainTex;
SamplerState sampler_Control, sampler_Splat0, sampler_MainTex;
float4 _Control_TexelSize, _Splat0_ST, _Splat1_ST, _Splat2_ST, _Splat3_ST;
float4 _DiffuseRemapScale0, _DiffuseRemapScale1, _DiffuseRemapScale2, _DiffuseRemapScale3;
float _Metallic0, _Metallic1, _Metallic2, _Metallic3, _Smoothness0, _Smoothness1, _Smoothness2, _Smoothness3;
void TerrainInstancing(inout float4 positionOS, inout float3 normal, inout float2 uv) { }
