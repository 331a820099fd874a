// A terrain's surface: four of its layers at a time, or its base map in the distance. The
// properties and TerrainInstancing are those of URP's TerrainLitInput.hlsl.
#include "Redraw.hlsl"

struct Attributes
{
    float4 positionOS : POSITION;
    float3 normalOS : NORMAL;
    float2 uv : TEXCOORD0;
    UNITY_VERTEX_INPUT_INSTANCE_ID
};

Varyings Vertex(Attributes input)
{
    UNITY_SETUP_INSTANCE_ID(input);
    TerrainInstancing(input.positionOS, input.normalOS, input.uv);
    return Place(input.positionOS.xyz, input.normalOS, input.uv);
}

// Colour, and smoothness in alpha.
float4 Layer(Texture2D<float4> splat, float4 tiling, float3 tint, float smoothness, float2 uv)
{
    return splat.Sample(sampler_Splat0, uv * tiling.xy + tiling.zw) * float4(tint, smoothness);
}

float4 Fragment(Varyings input) : SV_Target
{
    float4 shares = _Control.Sample(sampler_Control, (input.uv * (_Control_TexelSize.zw - 1) + 0.5) * _Control_TexelSize.xy);
    float painted = dot(shares, float4(1, 1, 1, 1));
    shares /= max(painted, 1e-6);
    float4 mixed = shares.x * Layer(_Splat0, _Splat0_ST, _DiffuseRemapScale0.rgb, _Smoothness0, input.uv) +
                   shares.y * Layer(_Splat1, _Splat1_ST, _DiffuseRemapScale1.rgb, _Smoothness1, input.uv) +
                   shares.z * Layer(_Splat2, _Splat2_ST, _DiffuseRemapScale2.rgb, _Smoothness2, input.uv) +
                   shares.w * Layer(_Splat3, _Splat3_ST, _DiffuseRemapScale3.rgb, _Smoothness3, input.uv);
    float metallic = dot(shares, float4(_Metallic0, _Metallic1, _Metallic2, _Metallic3));
    float4 distant = _MainTex.Sample(sampler_MainTex, input.uv);
    // The base map's material has no layers, and so gets this shader's negative default.
    if (_Smoothness0 < 0)
    {
        mixed = distant;
        metallic = 0;
        painted = 1;
    }
    LightkilnSurface surface = (LightkilnSurface)0;
    surface.smoothness = mixed.a;
    LightkilnSetMetallic(surface, mixed.rgb, metallic);
    return painted * Added(input, surface, 1);
}
