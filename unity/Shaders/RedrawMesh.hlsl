// A mesh's surface, from the property names that its own material is likely to have.
#include "Redraw.hlsl"

Texture2D<float4> _BaseMap, _MainTex, baseColorTexture, _MetallicGlossMap, _SpecGlossMap, _OcclusionMap;
SamplerState sampler_BaseMap, sampler_MainTex, samplerbaseColorTexture;
float4 _BaseMap_ST, _MainTex_ST, baseColorTexture_ST, _BaseMap_TexelSize, _MainTex_TexelSize;
float4 _BaseColor, _Color, baseColorFactor, _SpecColor;
float _WorkflowMode, _Metallic, _Smoothness, _OcclusionStrength, _SpecularHighlights;

// For a material in which no colour is found.
#define GUESSED_ALBEDO 0.45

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
    return Place(input.positionOS.xyz, input.normalOS, input.uv);
}

// Unity does not document the size of the texture that it puts in place of a missing one. Its users report 1 and 4.
bool IsAssigned(float4 texelSize)
{
    return texelSize.z > 1 && texelSize.z != 4;
}

// URP's names come first, as its materials keep stale copies under the older names that SpeedTree uses.
float3 Albedo(float2 uv)
{
    float3 map = _BaseMap.Sample(sampler_BaseMap, uv * _BaseMap_ST.xy + _BaseMap_ST.zw).rgb;
    float3 older = _MainTex.Sample(sampler_MainTex, uv * _MainTex_ST.xy + _MainTex_ST.zw).rgb;
    float3 gltf = baseColorTexture.Sample(samplerbaseColorTexture, uv * baseColorTexture_ST.xy + baseColorTexture_ST.zw).rgb;
    bool hasMap = IsAssigned(_BaseMap_TexelSize), hasOlder = IsAssigned(_MainTex_TexelSize);
    float guess = hasMap || hasOlder ? 1 : GUESSED_ALBEDO;
    float3 colour = _BaseColor.a >= 0 ? _BaseColor.rgb : _Color.a >= 0 ? _Color.rgb : baseColorFactor.a >= 0 ? baseColorFactor.rgb : float3(guess, guess, guess);
    return colour * gltf * (hasMap || _WorkflowMode >= 0 ? map : map * older);
}

float4 Fragment(Varyings input) : SV_Target
{
    float2 uv = input.uv * _BaseMap_ST.xy + _BaseMap_ST.zw;
    float3 albedo = Albedo(input.uv);
#if defined(_METALLICSPECGLOSSMAP)
    float4 metal = _MetallicGlossMap.Sample(sampler_BaseMap, uv), specular = _SpecGlossMap.Sample(sampler_BaseMap, uv);
#else
    float4 metal = float4(_Metallic, 0, 0, 1), specular = float4(_SpecColor.rgb, 1);
#endif
    LightkilnSurface surface = (LightkilnSurface)0;
    surface.smoothness = _Smoothness * (_WorkflowMode == 0 ? specular.a : metal.a);
    if (_WorkflowMode == 0) LightkilnSetSpecular(surface, albedo, specular.rgb);
    else LightkilnSetMetallic(surface, albedo, metal.r);
    // Of URP's shaders, Simple Lit alone has this switch and no workflow. It is all diffuse, and reflects no sky.
    if (_WorkflowMode < 0 && _SpecularHighlights >= 0)
    {
        LightkilnSetSpecular(surface, albedo, float3(0, 0, 0));
        surface.smoothness = 0;
    }
    return Added(input, surface, lerp(1, _OcclusionMap.Sample(sampler_BaseMap, uv).g, _OcclusionStrength));
}
