// What URP draws around the package's passes, for tests that run them on a graphics API.
Shader "Tests/Opaque"
{
    SubShader
    {
        Pass
        {
            // An opaque object under direct light alone.
            Name "Direct"
            HLSLPROGRAM
            #pragma vertex Vertex
            #pragma fragment Direct
            #include "Opaque.hlsl"
            ENDHLSL
        }
        Pass
        {
            Name "LitGBuffer"
            Stencil { Ref 32 WriteMask 96 Comp Always Pass Replace }
            HLSLPROGRAM
            #pragma vertex Vertex
            #pragma fragment Direct
            #include "Opaque.hlsl"
            ENDHLSL
        }
        Pass
        {
            Name "SimpleLitGBuffer"
            Stencil { Ref 64 WriteMask 96 Comp Always Pass Replace }
            HLSLPROGRAM
            #pragma vertex Vertex
            #pragma fragment Direct
            #include "Opaque.hlsl"
            ENDHLSL
        }
        Pass
        {
            Name "Prepass"
            HLSLPROGRAM
            #pragma vertex Vertex
            #pragma fragment NormalAndDepth
            #include "Opaque.hlsl"
            ENDHLSL
        }
        Pass
        {
            // A Shader Graph with the custom function.
            Name "Graph"
            HLSLPROGRAM
            #pragma vertex Vertex
            #pragma fragment Graph
            #include "Opaque.hlsl"
            ENDHLSL
        }
        Pass
        {
            // Paints wherever URP's lights would find their stencil bit already set.
            Name "LightBit"
            ZTest Always
            Stencil { Ref 16 ReadMask 16 Comp Equal }
            HLSLPROGRAM
            #pragma vertex Vertex
            #pragma fragment Direct
            #include "Opaque.hlsl"
            ENDHLSL
        }
    }
}
