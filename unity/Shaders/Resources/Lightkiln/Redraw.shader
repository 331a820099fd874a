// Drawn in place of each opaque material's shader, with that material's properties.
// RedrawInstanced.mat is there only to keep the instanced variants in a build.
Shader "Hidden/Lightkiln/Redraw"
{
    Properties
    {
        // What a material without the property gets. A negative number says that it is missing.
        _BaseMap("Base Map", 2D) = "white" {}
        _BaseColor("Base Color", Color) = (1, 1, 1, -1)
        _MainTex("Main Texture", 2D) = "white" {}
        _Color("Color", Color) = (1, 1, 1, -1)
        baseColorTexture("glTFast's Base Map", 2D) = "white" {}
        baseColorFactor("glTFast's Base Color", Color) = (1, 1, 1, -1)
        _WorkflowMode("Workflow Mode", Float) = -1
        _SpecularHighlights("Specular Highlights", Float) = -1
        _Metallic("Metallic", Float) = 0
        _Smoothness("Smoothness", Float) = 0.5
        _MetallicGlossMap("Metallic Map", 2D) = "white" {}
        _SpecColor("Specular", Color) = (0, 0, 0, 1)
        _SpecGlossMap("Specular Map", 2D) = "white" {}
        _OcclusionMap("Occlusion Map", 2D) = "white" {}
        _OcclusionStrength("Occlusion Strength", Float) = 1
        _Cull("Cull", Float) = 0
        _LightkilnLit("Lit by Lightkiln", Float) = 0
    }
    SubShader
    {
        Tags { "RenderPipeline" = "UniversalPipeline" }
        Cull [_Cull] ZTest Equal ZWrite Off ColorMask RGB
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
            #pragma multi_compile_local_fragment _ _METALLICSPECGLOSSMAP
            #include "Packages/com.unity.render-pipelines.universal/ShaderLibrary/Core.hlsl"
            #include "Packages/com.unity.render-pipelines.universal/ShaderLibrary/Lighting.hlsl"
            #include "../../RedrawMesh.hlsl"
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
            #pragma multi_compile_local_fragment _ _METALLICSPECGLOSSMAP
            #include "Packages/com.unity.render-pipelines.universal/ShaderLibrary/Core.hlsl"
            #include "Packages/com.unity.render-pipelines.universal/ShaderLibrary/Lighting.hlsl"
            #include "../../RedrawMesh.hlsl"
            ENDHLSL
        }
    }
}
