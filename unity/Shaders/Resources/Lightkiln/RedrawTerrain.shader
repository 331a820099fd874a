// Drawn in place of URP's terrain shaders, with their properties.
// RedrawTerrainInstanced.mat is there only to keep the instanced variants in a build.
Shader "Hidden/Lightkiln/RedrawTerrain"
{
    Properties
    {
        _Control("Control", 2D) = "red" {}
        _Splat0("Layer 0", 2D) = "grey" {}
        _Splat1("Layer 1", 2D) = "grey" {}
        _Splat2("Layer 2", 2D) = "grey" {}
        _Splat3("Layer 3", 2D) = "grey" {}
        [Gamma] _Metallic0("Metallic 0", Float) = 0
        [Gamma] _Metallic1("Metallic 1", Float) = 0
        [Gamma] _Metallic2("Metallic 2", Float) = 0
        [Gamma] _Metallic3("Metallic 3", Float) = 0
        _Smoothness0("Smoothness 0", Float) = -1
        _Smoothness1("Smoothness 1", Float) = 0
        _Smoothness2("Smoothness 2", Float) = 0
        _Smoothness3("Smoothness 3", Float) = 0
        _MainTex("Base Map", 2D) = "grey" {}
        _LightkilnLit("Lit by Lightkiln", Float) = 0
    }
    SubShader
    {
        Tags { "RenderPipeline" = "UniversalPipeline" }
        ZTest Equal ZWrite Off ColorMask RGB
        Blend One One
        Pass
        {
            Name "Add"
            HLSLPROGRAM
            #pragma target 4.5
            #pragma vertex Vertex
            #pragma fragment Fragment
            #pragma multi_compile_fog
            #pragma multi_compile_fragment _ _SCREEN_SPACE_OCCLUSION
            #pragma multi_compile _ LIGHTMAP_ON
            #pragma multi_compile _ DYNAMICLIGHTMAP_ON
            #pragma multi_compile_fragment _ _GBUFFER_NORMALS_OCT
            #pragma multi_compile_instancing
            #pragma instancing_options assumeuniformscaling nomatrices nolightprobe nolightmap
            #include "Packages/com.unity.render-pipelines.universal/Shaders/Terrain/TerrainLitInput.hlsl"
            #include "Packages/com.unity.render-pipelines.universal/ShaderLibrary/Lighting.hlsl"
            #include "../../RedrawTerrain.hlsl"
            ENDHLSL
        }
        Pass
        {
            Name "Mark"
            Stencil { Ref 16 WriteMask 16 Comp Always Pass Replace }
            HLSLPROGRAM
            #pragma target 4.5
            #pragma vertex Vertex
            #pragma fragment Fragment
            #define LIGHTKILN_MARK
            #pragma multi_compile _ LIGHTMAP_ON
            #pragma multi_compile _ DYNAMICLIGHTMAP_ON
            #pragma multi_compile_fragment _ _GBUFFER_NORMALS_OCT
            #pragma multi_compile_instancing
            #pragma instancing_options assumeuniformscaling nomatrices nolightprobe nolightmap
            #include "Packages/com.unity.render-pipelines.universal/Shaders/Terrain/TerrainLitInput.hlsl"
            #include "Packages/com.unity.render-pipelines.universal/ShaderLibrary/Lighting.hlsl"
            #include "../../RedrawTerrain.hlsl"
            ENDHLSL
        }
    }
}
