// In Deferred, URP's stencil holds 32 for Lit and 64 for Simple Lit. Its bit 16 is free until the
// lights are drawn, and Redraw.shader sets it on what has its light already.
Shader "Hidden/Lightkiln/Composite"
{
    SubShader
    {
        Cull Off ZTest Always ZWrite Off ColorMask RGB
        Pass
        {
            Name "Lit"
            Blend One One
            Stencil { Ref 32 ReadMask 112 WriteMask 0 Comp Equal }
            HLSLPROGRAM
            #pragma target 4.5
            #pragma vertex FullScreen
            #pragma fragment AddToLit
            #pragma multi_compile_fragment _ _GBUFFER_NORMALS_OCT
            #include "../../Composite.hlsl"
            ENDHLSL
        }
        Pass
        {
            Name "SimpleLit"
            Blend One One
            // Drawn last, this also hands bit 16 back to URP as zero.
            Stencil { Ref 64 ReadMask 112 WriteMask 16 Comp Equal Fail Zero }
            HLSLPROGRAM
            #pragma target 4.5
            #pragma vertex FullScreen
            #pragma fragment AddToSimpleLit
            #pragma multi_compile_fragment _ _GBUFFER_NORMALS_OCT
            #include "../../Composite.hlsl"
            ENDHLSL
        }
        Pass
        {
            Name "Show"
            HLSLPROGRAM
            #pragma target 4.5
            #pragma vertex FullScreen
            #pragma fragment Show
            #pragma multi_compile_fragment _ _GBUFFER_NORMALS_OCT
            #include "../../Composite.hlsl"
            ENDHLSL
        }
    }
}
