// URP's own Lit forward pass, with Lightkiln's light put in just before URP shades. A shader with
// another source of ambient light first defines
//     LIGHTKILN_RELIT(position, normal, ambient)
#include "Packages/com.unity.render-pipelines.universal/ShaderLibrary/Lighting.hlsl"
#include "Lightkiln.hlsl"

half4 LightkilnFragmentPBR(InputData data, SurfaceData given)
{
    float2 screenUV = data.normalizedScreenSpaceUV;
    data.bakedGI += LightkilnAmbient(screenUV, data.positionWS, data.normalWS);
#if defined(LIGHTKILN_RELIT)
    data.bakedGI = LIGHTKILN_RELIT(data.positionWS, data.normalWS, data.bakedGI);
#endif

    LightkilnSurface surface = (LightkilnSurface)0;
    surface.position = data.positionWS;
    surface.normal = data.normalWS;
    surface.view = data.viewDirectionWS;
    surface.smoothness = given.smoothness;
#if defined(_SPECULAR_SETUP)
    LightkilnSetSpecular(surface, given.albedo, given.specular);
#else
    LightkilnSetMetallic(surface, given.albedo, given.metallic);
#endif
    float open = min(given.occlusion, GetScreenSpaceAmbientOcclusion(screenUV).indirectAmbientOcclusion);
#if !defined(_ENVIRONMENTREFLECTIONS_OFF)
    given.emission += open * LightkilnSkyReflection(surface, data.bakedGI);
#endif

#if defined(LIGHTKILN_RELIT)
    // No pass has taken URP's sky reflection away for these. Occlusion dims it to the light here,
    // while the diffuse light goes round that as emission.
    given.emission += open * surface.diffuse * data.bakedGI;
    given.occlusion *= LightkilnDimming(data.bakedGI, GlossyEnvironmentReflection(data.normalWS, data.positionWS, 1, 1, screenUV));
    data.bakedGI = 0;
#endif
    return UniversalFragmentPBR(data, given);
}

#define UniversalFragmentPBR LightkilnFragmentPBR
#include "Packages/com.unity.render-pipelines.universal/Shaders/LitForwardPass.hlsl"
