// URP's depth and normals pass, for a shader that is always drawn forward. Under the tag
// DepthNormalsOnly it is in Deferred's partial prepass too. Include it with #include_with_pragmas.
#pragma vertex DepthNormalsVertex
#pragma fragment DepthNormalsFragment
#pragma multi_compile_fragment _ _GBUFFER_NORMALS_OCT
#pragma multi_compile_fragment _ _WRITE_RENDERING_LAYERS
#pragma multi_compile _ LOD_FADE_CROSSFADE
#pragma multi_compile_instancing

#include "Packages/com.unity.render-pipelines.universal/Shaders/LitInput.hlsl"
#include "Packages/com.unity.render-pipelines.universal/Shaders/LitDepthNormalsPass.hlsl"
