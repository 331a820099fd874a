// The full-screen passes: light added to the G-buffer's lighting target, and the debug views.
#include "Lightkiln.hlsl"
#include "Screen.hlsl"

Texture2D<float4> _GBuffer0; // Albedo, and the material's flags.
Texture2D<float4> _GBuffer1; // Reflectivity or specular colour, and occlusion.

// URP's kMaterialFlagSpecularSetup.
#define SPECULAR_WORKFLOW 8

struct Varyings
{
    float4 position : SV_POSITION;
    float2 uv : TEXCOORD0;
};

float4 _ProjectionParams; // Unity's: x is -1 while the projection is flipped.

Varyings FullScreen(uint id : SV_VertexID)
{
    Varyings output;
    output.position = float4(id == 1 ? 3 : -1, id == 2 ? 3 : -1, 0.5, 1);
    output.uv = 0.5 + 0.5 * output.position.xy * float2(1, _ProjectionParams.x);
    return output;
}

// URP applies screen-space occlusion and fog to the target afterwards, as it does to its own ambient light.
float4 AddToLit(Varyings input) : SV_Target
{
    uint2 pixel = (uint2)input.position.xy;
    float4 albedo = _GBuffer0[pixel], specular = _GBuffer1[pixel];
    LightkilnSurface surface = (LightkilnSurface)0;
    surface.position = PositionAt(pixel);
    surface.normal = NormalAt(pixel);
    surface.view = normalize(TowardCamera(pixel));
    surface.smoothness = _CameraNormalsTexture[pixel].a;
    if (((uint)(albedo.a * 255 + 0.5) & SPECULAR_WORKFLOW) != 0) LightkilnSetSpecular(surface, albedo.rgb, specular.rgb);
    else LightkilnSetMetallic(surface, albedo.rgb, saturate((specular.r - 0.04) / 0.96));
    return float4(specular.a * LightkilnIndirect(input.position.xy / _LightkilnScreen.xy, surface), 0);
}

// Simple Lit reflects no sky, and all of its albedo is diffuse.
float4 AddToSimpleLit(Varyings input) : SV_Target
{
    uint2 pixel = (uint2)input.position.xy;
    return float4(_GBuffer0[pixel].rgb * LightkilnAmbient(input.position.xy / _LightkilnScreen.xy, PositionAt(pixel), NormalAt(pixel)), 0);
}

// A negative channel shows its size in stripes.
float4 Show(Varyings input) : SV_Target
{
    uint2 pixel = (uint2)(input.uv * _LightkilnScreen.xy);
    float4 value = IsSky(pixel) ? float4(0, 0, 0, 0) : LightkilnPublished((float2)pixel, PositionAt(pixel), NormalAt(pixel));
    return ((pixel.x + pixel.y) & 4) != 0 ? abs(value) : max(value, 0);
}
