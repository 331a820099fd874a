// What lighting a frame, and its self-tests, use beyond the rest of the package.
using System;
using System.Collections.Generic;
using System.Runtime.CompilerServices;
using UnityEngine;
using UnityEngine.Rendering;

namespace Unity.Collections
{
    public partial struct NativeArray<T> where T : struct
    {
        public extern int Length { get; }
        public extern T this[int index] { get; set; }
    }
}

namespace UnityEngine
{
    public sealed partial class RangeAttribute : Attribute { public extern RangeAttribute(float min, float max); }
    public enum CubemapFace { PositiveX }

    public partial struct Color { public extern Color(float r, float g, float b, float a); }
    public partial struct Plane { }
    public partial struct Quaternion { public static extern Quaternion Euler(float x, float y, float z); }
    public partial struct Mathf
    {
        public static extern float Clamp01(float value);
        public static extern int CeilToInt(float f);
    }
    public partial struct Bounds { public extern bool Intersects(Bounds bounds); }
    public partial struct Matrix4x4
    {
        public float m11, m33;
        public extern Vector4 GetColumn(int index);
    }
    public partial struct RenderTextureDescriptor
    {
        public extern int msaaSamples { get; set; }
        public extern bool sRGB { get; set; }
        public extern bool useDynamicScale { get; set; }
    }
    public static partial class ScalableBufferManager
    {
        public static extern float widthScaleFactor { get; }
        public static extern float heightScaleFactor { get; }
    }

    public sealed partial class GameObject
    {
        public extern int layer { get; set; }
        public extern SceneManagement.Scene scene { get; }
    }
    public sealed partial class Camera
    {
        public extern RenderTexture targetTexture { get; set; }
        public extern SceneManagement.Scene scene { get; set; }
    }
    public partial class RenderTexture { public extern RenderTextureFormat format { get; set; } }
    public partial class Transform { public extern Quaternion rotation { get; set; } }
    public partial class Renderer
    {
        public extern int lightmapIndex { get; set; }
        public extern LightProbeUsage lightProbeUsage { get; set; }
        public extern Transform probeAnchor { get; set; }
        public extern ShadowCastingMode shadowCastingMode { get; set; }
        public extern void GetSharedMaterials(List<Material> m);
        public extern void GetClosestReflectionProbes(List<ReflectionProbeBlendInfo> result);
        public extern bool HasPropertyBlock();
        public extern void GetPropertyBlock(MaterialPropertyBlock properties);
        public extern void GetPropertyBlock(MaterialPropertyBlock properties, int materialIndex);
        public extern void SetPropertyBlock(MaterialPropertyBlock properties);
        public extern void SetPropertyBlock(MaterialPropertyBlock properties, int materialIndex);
    }
    public sealed partial class MaterialPropertyBlock
    {
        public extern MaterialPropertyBlock();
        public extern bool isEmpty { get; }
        public extern void SetFloat(string name, float value);
        public extern void SetVector(string name, Vector4 value);
        public extern void CopySHCoefficientArraysFrom(SphericalHarmonicsL2[] lightProbes);
    }
    public partial class Material
    {
        public extern Shader shader { get; set; }
        public extern int renderQueue { get; set; }
        public extern void SetFloat(string name, float value);
    }
    public sealed partial class Shader
    {
        public extern int passCount { get; }
        public extern ShaderTagId FindPassTagValue(int passIndex, ShaderTagId tagName);
    }
    public sealed partial class Texture2D { public static extern Texture2D blackTexture { get; } }
    public sealed partial class Cubemap : Texture
    {
        public extern Cubemap(int width, TextureFormat textureFormat, bool mipChain);
        public extern void SetPixels(Color[] colors, CubemapFace face);
        public extern void Apply();
    }
    public sealed partial class Terrain
    {
        public static extern Terrain activeTerrain { get; }
        public extern ShadowCastingMode shadowCastingMode { get; set; }
    }
    public sealed partial class DetailPrototype { }
    public sealed partial class TerrainData
    {
        public extern int treeInstanceCount { get; }
        public extern DetailPrototype[] detailPrototypes { get; set; }
    }

    public sealed partial class ReflectionProbe : Behaviour
    {
        public static extern Texture defaultTexture { get; }
        public static extern Vector4 defaultTextureHDRDecodeValues { get; }
    }
    public sealed partial class LightmapData { }
    public sealed partial class LightmapSettings : Object
    {
        public static extern LightmapData[] lightmaps { get; set; }
        public static extern LightProbes lightProbes { get; set; }
    }
    public sealed partial class LightProbes : Object
    {
        public extern int count { get; }
        public static extern void GetInterpolatedProbe(Vector3 position, Renderer renderer, out SphericalHarmonicsL2 probe);
    }
    public sealed partial class RenderSettings
    {
        public static extern float reflectionIntensity { get; set; }
        public static extern DefaultReflectionMode defaultReflectionMode { get; set; }
        public static extern Texture customReflectionTexture { get; set; }
    }
    public sealed partial class GeometryUtility
    {
        public static extern void CalculateFrustumPlanes(Camera camera, Plane[] planes);
        public static extern bool TestPlanesAABB(Plane[] planes, Bounds bounds);
    }
    public partial class Time
    {
        public static extern int frameCount { get; }
        public static extern float realtimeSinceStartup { get; }
    }
    public sealed partial class GL { public static extern bool wireframe { get; set; } }
    public partial class Graphics
    {
        public static extern bool preserveFramebufferAlpha { get; }
        public static extern void Blit(Texture source, RenderTexture dest);
    }
    public sealed partial class SystemInfo
    {
        public static extern bool supportsSetConstantBuffer { get; }
        public static extern int maxConstantBufferSize { get; }
        public static extern bool SupportsRenderTextureFormat(RenderTextureFormat format);
    }
}

namespace UnityEngine.SceneManagement
{
    public partial struct Scene
    {
        public extern bool IsValid();
        public static extern bool operator ==(Scene lhs, Scene rhs);
        public static extern bool operator !=(Scene lhs, Scene rhs);
    }
}

namespace UnityEngine.Rendering
{
    public enum DefaultReflectionMode { Skybox, Custom }
    public enum LightProbeUsage { Off, BlendProbes, CustomProvided }
    public enum ShadowCastingMode { Off, On }
    [Flags] public enum SortingCriteria { OptimizeStateChanges }

    public partial struct SphericalHarmonicsL2
    {
        public static extern bool operator ==(SphericalHarmonicsL2 lhs, SphericalHarmonicsL2 rhs);
        public static extern bool operator !=(SphericalHarmonicsL2 lhs, SphericalHarmonicsL2 rhs);
    }
    public partial struct ShaderTagId { public extern string name { get; } }
    public partial struct SortingSettings { public extern SortingCriteria criteria { get; set; } }
    public partial struct ReflectionProbeBlendInfo { }
    public partial struct VisibleReflectionProbe
    {
        public extern Bounds bounds { get; set; }
        public extern float blendDistance { get; set; }
    }
    public partial struct CullingResults { public extern Unity.Collections.NativeArray<VisibleReflectionProbe> visibleReflectionProbes { get; } }
    public partial class CommandBuffer
    {
        public extern void SetGlobalVector(string name, Vector4 value);
        public extern void SetGlobalVectorArray(string propertyName, Vector4[] values);
        public extern void SetBufferData(GraphicsBuffer buffer, Array data);
        public extern void DispatchCompute(ComputeShader computeShader, int kernelIndex, GraphicsBuffer indirectBuffer, uint argsOffset);
        public extern void SetGlobalMatrix(string name, Matrix4x4 value);
        public extern void SetComputeConstantBufferParam(ComputeShader computeShader, string name, GraphicsBuffer buffer, int offset, int size);
    }
    public static partial class CoreUtils { public static extern bool IsSceneLightingDisabled(Camera camera); }
    public static partial class RenderPipelineManager { public static extern event Action<ScriptableRenderContext, Camera> endCameraRendering; }
#if UNITY_6000_0_OR_NEWER
    public enum GPUResidentDrawerMode : byte { Disabled }
    public partial class RasterCommandBuffer
    {
        public extern void SetGlobalTexture(string name, RenderGraphModule.TextureHandle value);
        public extern void DrawRendererList(RendererList rendererList);
        public extern void DrawProcedural(Matrix4x4 matrix, Material material, int shaderPass, MeshTopology topology, int vertexCount);
    }
#endif
}

#if UNITY_6000_0_OR_NEWER
namespace UnityEngine.Rendering.RenderGraphModule
{
    public partial struct TextureHandle { public extern bool IsValid(); }
    public partial struct RasterGraphContext { public extern RasterCommandBuffer cmd { get; } }
    public partial interface IRasterRenderGraphBuilder : IBaseRenderGraphBuilder
    {
        void SetRenderAttachment(TextureHandle tex, int index, AccessFlags flags = AccessFlags.Write);
        void SetRenderAttachmentDepth(TextureHandle tex, AccessFlags flags = AccessFlags.Write);
        void SetRenderFunc<PassData>(BaseRenderFunc<PassData, RasterGraphContext> renderFunc) where PassData : class, new();
    }
    public partial class RenderGraph
    {
        public extern IRasterRenderGraphBuilder AddRasterRenderPass<PassData>(string passName, out PassData passData, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) where PassData : class, new();
    }
}
#endif

namespace UnityEngine.Rendering.Universal
{
    public enum HDRColorBufferPrecision { _32Bits, _64Bits }

    public sealed partial class UniversalRenderer : ScriptableRenderer { }
    public abstract partial class ScriptableRendererFeature
    {
        public extern bool isActive { get; }
        public virtual extern void OnCameraPreCull(ScriptableRenderer renderer, in CameraData cameraData);
    }
    public partial class UniversalRenderPipelineAsset
    {
        public extern bool supportsHDR { get; set; }
        public extern HDRColorBufferPrecision hdrColorBufferPrecision { get; set; }
        public extern int msaaSampleCount { get; set; }
    }
#if UNITY_6000_0_OR_NEWER
    public enum LightProbeSystem { LegacyLightProbes, ProbeVolumes }
    public partial class UniversalRenderingData
    {
#if UNITY_6000_5_OR_NEWER
        [Obsolete("Deprecated")]
#endif
        public bool supportsDynamicBatching;
    }
    public partial class UniversalRenderPipelineAsset
    {
        public extern LightProbeSystem lightProbeSystem { get; }
        public extern GPUResidentDrawerMode gpuResidentDrawerMode { get; set; }
        public extern ReadOnlySpan<ScriptableRenderer> renderers { get; }
        public extern ReadOnlySpan<ScriptableRendererData> rendererDataList { get; }
    }
    public abstract partial class ScriptableRendererData : ScriptableObject { }
    public partial class UniversalRendererData : ScriptableRendererData
    {
#if UNITY_6000_5_OR_NEWER
        public extern bool tileOnlyMode { get; set; }
#endif
    }
    public partial class UniversalResourceData
    {
        public extern RenderGraphModule.TextureHandle activeDepthTexture { get; }
        public extern RenderGraphModule.TextureHandle[] gBuffer { get; set; }
    }
#endif
}

namespace UnityEditor
{
    [Flags] public enum StaticEditorFlags { ContributeGI = 1 }
    public partial class InitializeOnLoadMethodAttribute : Attribute { }
    public sealed partial class GameObjectUtility { public static extern StaticEditorFlags GetStaticEditorFlags(GameObject go); }
    public static partial class AssemblyReloadEvents
    {
        public delegate void AssemblyReloadCallback();
        public static extern event AssemblyReloadCallback beforeAssemblyReload;
    }
}

namespace UnityEditor.SceneManagement
{
    public sealed partial class EditorSceneManager
    {
        public delegate void SceneSavingCallback(UnityEngine.SceneManagement.Scene scene, string path);
        public static extern event SceneSavingCallback sceneSaving;
    }
}
