#include "../declarations/Urp.hlsl"

float4 _Direct, _BaseColor;
float _LightkilnLit, _Metallic, _Smoothness;

#include "../../../unity/Shaders/LightkilnGraph.hlsl"

struct Varyings
{
    float4 positionCS : SV_POSITION;
    float3 positionWS : TEXCOORD0;
    float3 normalWS : TEXCOORD1;
};

Varyings Vertex(float4 position : POSITION, float3 normal : NORMAL)
{
    Varyings output = { TransformWorldToHClip(position.xyz), position.xyz, normal };
    return output;
}

float4 Direct(Varyings input) : SV_Target
{
    return _Direct;
}

float4 NormalAndDepth(Varyings input) : SV_Target
{
    return float4(input.normalWS, input.positionCS.z);
}

float4 Graph(Varyings input) : SV_Target
{
    float3 emission;
    LightkilnEmission_float(GetNormalizedScreenSpaceUV(input.positionCS.xy), input.positionWS, input.normalWS, _BaseColor.rgb, _Metallic, _Smoothness, 1, emission);
    return _Direct + float4(emission, 0);
}
