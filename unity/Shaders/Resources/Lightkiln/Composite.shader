// Applies a signed correction in two passes, as some colour formats clamp a negative source.
Shader "Hidden/Lightkiln/Composite"
{
    SubShader
    {
        Cull Off ZTest Always ZWrite Off ColorMask RGB
        Pass
        {
            Name "Add"
            Blend One One
            HLSLPROGRAM
            #pragma target 4.5
            #pragma vertex FullScreen
            #pragma fragment Gain
            #include "../../Composite.hlsl"
            ENDHLSL
        }
        Pass
        {
            Name "Subtract"
            Blend One One
            BlendOp RevSub
            HLSLPROGRAM
            #pragma target 4.5
            #pragma vertex FullScreen
            #pragma fragment Loss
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
            #include "../../Composite.hlsl"
            ENDHLSL
        }
    }
}
