// Neural light for a Lit Shader Graph, through a Custom Function node named LightkilnEmission. Add
// its result to the graph's Emission. The graph must have an exposed Float property whose reference
// is _LightkilnLit and whose value is 1, which tells the package not to light it a second time.
#ifndef LIGHTKILN_GRAPH_INCLUDED
#define LIGHTKILN_GRAPH_INCLUDED

#if !defined(SHADERGRAPH_PREVIEW)
#include "Lightkiln.hlsl"
#endif

void LightkilnEmission_float(float2 ScreenPosition, float3 Position, float3 Normal, float3 BaseColor, float Metallic, float Smoothness,
                             float Occlusion, out float3 Emission)
{
    Emission = float3(0, 0, 0);
    // In Deferred the package lights the G-buffer itself, and a lightmapper must not take this for a glow.
#if !defined(SHADERGRAPH_PREVIEW) && SHADERPASS != SHADERPASS_GBUFFER && SHADERPASS != SHADERPASS_META
    LightkilnSurface surface = (LightkilnSurface)0;
    surface.position = Position;
    surface.normal = normalize(Normal);
    surface.view = GetWorldSpaceNormalizeViewDir(Position);
    surface.smoothness = Smoothness;
    LightkilnSetMetallic(surface, BaseColor, Metallic);
    float open = min(Occlusion, GetScreenSpaceAmbientOcclusion(ScreenPosition).indirectAmbientOcclusion);
    // Naming the property makes a graph without it fail to compile, where it would be lit twice.
    if (_LightkilnLit != 0) Emission = open * LightkilnIndirect(ScreenPosition, surface);
#endif
}

#endif
