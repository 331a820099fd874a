// Neural light for your own opaque shaders. While a network lights a camera, Unity's ambient light
// and sky reflection are zero, and these functions give both back; otherwise they give zero. So
// add them to what the shader already computes:
//
//     inputData.bakedGI += LightkilnAmbient(inputData.normalizedScreenSpaceUV, inputData.positionWS, inputData.normalWS);
//
// The shader needs `#pragma target 3.5`, a DepthNormals pass, and this property, which tells the
// package not to light it a second time:
//
//     [HideInInspector] _LightkilnLit("Lit by Lightkiln", Float) = 1
#ifndef LIGHTKILN_INCLUDED
#define LIGHTKILN_INCLUDED

#include "Published.hlsl"

float4 _LightkilnAmbient[9];     // Unity's ambient probe, as it was before the frame.
TextureCube<float4> _LightkilnSky;
SamplerState sampler_LightkilnSky;
float4 _LightkilnSkyDecode;
float4 _LightkilnProbeBoxes[32]; // Reflection probes: minimum and one over the blend distance; maximum.
float _LightkilnProbeCount;
float _LightkilnHasProbe;        // Set on a renderer whose light comes through Unity's own SH.

struct LightkilnSurface
{
    float3 position, normal, view; // In world space; `view` points to the camera.
    float3 diffuse, specular;
    float smoothness;
};

// A surface of URP's metallic workflow.
void LightkilnSetMetallic(inout LightkilnSurface surface, float3 albedo, float metallic)
{
    surface.diffuse = albedo * 0.96 * (1 - metallic);
    surface.specular = lerp(float3(0.04, 0.04, 0.04), albedo, metallic);
}

// A surface of URP's specular workflow.
void LightkilnSetSpecular(inout LightkilnSurface surface, float3 albedo, float3 specular)
{
    surface.diffuse = albedo * (1 - max(specular.r, max(specular.g, specular.b)));
    surface.specular = specular;
}

bool LightkilnIsPublished()
{
    return _LightkilnScreen.z != 0 && _LightkilnHasProbe == 0;
}

float3 LightkilnUnityAmbient(float3 n)
{
    float3 first = _LightkilnAmbient[1].rgb * n.y + _LightkilnAmbient[2].rgb * n.z + _LightkilnAmbient[3].rgb * n.x;
    float3 second = _LightkilnAmbient[4].rgb * (n.x * n.y) + _LightkilnAmbient[5].rgb * (n.y * n.z) + _LightkilnAmbient[6].rgb * (3 * n.z * n.z - 1) +
                    _LightkilnAmbient[7].rgb * (n.x * n.z) + _LightkilnAmbient[8].rgb * (n.x * n.x - n.y * n.y);
    return max(_LightkilnAmbient[0].rgb + first + second, 0);
}

// Irradiance over pi, which URP calls baked GI: the networks' inside their boxes, and Unity's ambient
// light outside them. It is zero where a lightmap or a light probe gives the light already.
float3 LightkilnAmbient(float2 screenUV, float3 position, float3 normal)
{
    float3 ambient = float3(0, 0, 0);
#if !defined(LIGHTMAP_ON) && !defined(DYNAMICLIGHTMAP_ON)
    [branch] if (LightkilnIsPublished())
    {
        float4 light = LightkilnPublished(screenUV * _LightkilnScreen.xy, position, normal);
        ambient = light.rgb * 0.31830989 + (1 - light.a) * LightkilnUnityAmbient(normal);
    }
#endif
    return ambient;
}

// How much of the open sky's light `ambient` is, up to all of it.
float LightkilnDimming(float3 ambient, float3 underOpenSky)
{
    const float3 luminance = float3(0.2126, 0.7152, 0.0722);
    return saturate((dot(ambient, luminance) + 1e-6) / (dot(underOpenSky, luminance) + 1e-6));
}

// URP reflects the sky by whatever share the reflection probes leave.
float LightkilnSkyShare(float3 position)
{
    float share = 1;
    [loop] for (int probe = 0; probe < (int)_LightkilnProbeCount; probe++)
    {
        float3 inside = min(position - _LightkilnProbeBoxes[2 * probe].xyz, _LightkilnProbeBoxes[2 * probe + 1].xyz - position);
        share -= saturate(min(inside.x, min(inside.y, inside.z)) * _LightkilnProbeBoxes[2 * probe].w);
    }
    return max(share, 0);
}

// The sky's reflection by URP's formulas, dimmed as much as `ambient` is dimmer than the open sky.
float3 LightkilnSkyReflection(LightkilnSurface surface, float3 ambient)
{
    float3 reflected = float3(0, 0, 0);
    [branch] if (LightkilnIsPublished() && _LightkilnSkyDecode.x > 0)
    {
        float rough = 1 - surface.smoothness;
        float4 stored = _LightkilnSky.SampleLevel(sampler_LightkilnSky, reflect(-surface.view, surface.normal), 6 * rough * (1.7 - 0.7 * rough));
        float3 sky = stored.rgb * _LightkilnSkyDecode.x * pow(max(1 + _LightkilnSkyDecode.w * (stored.a - 1), 1e-6), _LightkilnSkyDecode.y);
        float grazing = saturate(surface.smoothness + max(surface.specular.r, max(surface.specular.g, surface.specular.b)));
        float3 reflectance = lerp(surface.specular, float3(grazing, grazing, grazing), pow(1 - saturate(dot(surface.normal, surface.view)), 4));
        float share = LightkilnSkyShare(surface.position) * LightkilnDimming(ambient, LightkilnUnityAmbient(surface.normal));
        reflected = sky * reflectance * share / (1 + rough * rough * rough * rough);
    }
    return reflected;
}

// Both together: all that a surface lacks, before ambient occlusion and fog.
float3 LightkilnIndirect(float2 screenUV, LightkilnSurface surface)
{
    float3 ambient = LightkilnAmbient(screenUV, surface.position, surface.normal);
#if defined(LIGHTMAP_ON) || defined(DYNAMICLIGHTMAP_ON)
    // A lightmapped surface keeps Unity's light, and so the whole of its reflection.
    return LightkilnSkyReflection(surface, LightkilnUnityAmbient(surface.normal));
#else
    return surface.diffuse * ambient + LightkilnSkyReflection(surface, ambient);
#endif
}

#endif
