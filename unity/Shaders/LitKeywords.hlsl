// The pipeline's keywords for a pass built on LitPass.hlsl. Include it with #include_with_pragmas.
#pragma vertex LitPassVertex
#pragma fragment LitPassFragment

#pragma multi_compile _ _MAIN_LIGHT_SHADOWS _MAIN_LIGHT_SHADOWS_CASCADE _MAIN_LIGHT_SHADOWS_SCREEN
#pragma multi_compile _ _ADDITIONAL_LIGHTS_VERTEX _ADDITIONAL_LIGHTS
#pragma multi_compile _ _LIGHT_LAYERS
#pragma multi_compile_fragment _ _ADDITIONAL_LIGHT_SHADOWS
#pragma multi_compile_fragment _ _SHADOWS_SOFT _SHADOWS_SOFT_LOW _SHADOWS_SOFT_MEDIUM _SHADOWS_SOFT_HIGH
#pragma multi_compile_fragment _ _REFLECTION_PROBE_BLENDING
#pragma multi_compile_fragment _ _REFLECTION_PROBE_BOX_PROJECTION
#pragma multi_compile_fragment _ _SCREEN_SPACE_OCCLUSION
#pragma multi_compile_fragment _ _DBUFFER_MRT1 _DBUFFER_MRT2 _DBUFFER_MRT3
#pragma multi_compile_fragment _ _LIGHT_COOKIES
#pragma multi_compile_fragment _ _WRITE_RENDERING_LAYERS
#if UNITY_VERSION >= 60010000
#pragma multi_compile _ _CLUSTER_LIGHT_LOOP
#pragma multi_compile_fragment _ _REFLECTION_PROBE_ATLAS
#else
#pragma multi_compile _ _FORWARD_PLUS
#endif
#if UNITY_VERSION >= 60030000
#pragma multi_compile_fragment _ REFLECTION_PROBE_ROTATION
#endif
#pragma multi_compile _ LOD_FADE_CROSSFADE
#pragma multi_compile_fog
#pragma multi_compile_instancing
#pragma instancing_options renderinglayer
