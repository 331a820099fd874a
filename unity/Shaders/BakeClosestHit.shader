// Unity takes hit shaders from materials. This one only reports the hit; the integrator shades it.
Shader "Hidden/Lightkiln/BakeClosestHit"
{
    SubShader
    {
        Pass
        {
            Name "LightkilnBake"
            HLSLPROGRAM
            #pragma raytracing LightkilnBake
            #include "BakeClosestHit.hlsl"
            ENDHLSL
        }
    }
}
