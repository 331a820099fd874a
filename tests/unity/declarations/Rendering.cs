// UnityEngine.Rendering, the Core RP library and URP.
using System;
using System.Runtime.CompilerServices;
using UnityEngine.Rendering;

namespace UnityEngine.Rendering
{
    public enum AmbientMode { Skybox, Trilight, Flat, Custom }
    public enum GraphicsDeviceType { Null, OpenGLES3, OpenGLCore }
    public enum IndexFormat { UInt32 }
    public enum TextureDimension { Tex2D, Tex3D }
    [Flags] public enum PerObjectData { Lightmaps }

    public partial struct SphericalHarmonicsL2 { public extern float this[int rgb, int coefficient] { get; set; } }
    public partial struct RenderTargetIdentifier { }
    public partial struct LocalKeyword { public extern LocalKeyword(ComputeShader shader, string name); }
    public partial struct ShaderTagId { public extern ShaderTagId(string name); }
    public partial struct CullingResults { }
    public partial struct RendererList { }
    public partial struct SortingSettings { public extern SortingSettings(Camera camera); }
    public partial struct RenderQueueRange { public extern RenderQueueRange(int lowerBound, int upperBound); }
    public partial struct FilteringSettings
    {
        public extern FilteringSettings(RenderQueueRange? renderQueueRange = null, int layerMask = -1, uint renderingLayerMask = uint.MaxValue, int excludeMotionVectorObjects = 0);
    }
    public partial struct DrawingSettings
    {
        public extern DrawingSettings(ShaderTagId shaderPassName, SortingSettings sortingSettings);
        public extern PerObjectData perObjectData { get; set; }
        public extern Shader overrideShader { get; set; }
        public extern bool enableInstancing { get; set; }
#if UNITY_6000_6_OR_NEWER
        [Obsolete("Removed", true)]
#elif UNITY_6000_5_OR_NEWER
        [Obsolete("Deprecated")]
#endif
        public extern bool enableDynamicBatching { get; set; }
        public extern int overrideShaderPassIndex { get; set; }
    }
    public partial struct RendererListParams
    {
        public extern RendererListParams(CullingResults cullingResults, DrawingSettings drawSettings, FilteringSettings filteringSettings);
    }
    public partial struct ScriptableRenderContext
    {
        public extern RendererList CreateRendererList(ref RendererListParams param);
        public extern void ExecuteCommandBuffer(CommandBuffer commandBuffer);
    }

    public partial class CommandBuffer : IDisposable
    {
        public extern CommandBuffer();
        public extern void Dispose();
        public extern void SetRenderTarget(RenderTargetIdentifier color, RenderTargetIdentifier depth);
        public extern void SetGlobalFloat(string name, float value);
        public extern void SetGlobalTexture(string name, RenderTargetIdentifier value);
        public extern void DrawRendererList(RendererList rendererList);
        public extern void DrawProcedural(Matrix4x4 matrix, Material material, int shaderPass, MeshTopology topology, int vertexCount);
        public extern void SetKeyword(ComputeShader computeShader, in LocalKeyword keyword, bool value);
        public extern void SetComputeIntParam(ComputeShader computeShader, string name, int val);
        public extern void SetComputeVectorParam(ComputeShader computeShader, string name, Vector4 val);
        public extern void SetComputeMatrixParam(ComputeShader computeShader, string name, Matrix4x4 val);
        public extern void SetComputeBufferParam(ComputeShader computeShader, int kernelIndex, string name, GraphicsBuffer buffer);
        public extern void SetComputeTextureParam(ComputeShader computeShader, int kernelIndex, string name, RenderTargetIdentifier rt);
        public extern void DispatchCompute(ComputeShader computeShader, int kernelIndex, int threadGroupsX, int threadGroupsY, int threadGroupsZ);
    }

    public abstract partial class RenderPipelineAsset : ScriptableObject { }
    public sealed partial class GraphicsSettings : Object { public static extern RenderPipelineAsset currentRenderPipeline { get; } }
    public static partial class RenderPipelineManager { public static extern event Action<ScriptableRenderContext, Camera> beginCameraRendering; }
    public abstract partial class RenderPipeline
    {
        public partial class StandardRequest { public RenderTexture destination; }
        public static extern bool SupportsRenderRequest<RequestData>(Camera camera, RequestData data);
        public static extern void SubmitRenderRequest<RequestData>(Camera camera, RequestData data);
    }

    public static partial class CommandBufferPool
    {
        public static extern CommandBuffer Get(string name);
        public static extern void Release(CommandBuffer buffer);
    }
    public static partial class CoreUtils
    {
        public static extern Material CreateEngineMaterial(Shader shader);
        public static extern void Destroy(Object obj);
    }
#if UNITY_6000_0_OR_NEWER
    public abstract partial class ContextItem { }
    public partial class ContextContainer { public extern T Get<T>() where T : ContextItem, new(); }
    public partial class UnsafeCommandBuffer { }
    public partial struct CommandBufferHelpers { public static extern CommandBuffer GetNativeCommandBuffer(UnsafeCommandBuffer baseBuffer); }
#endif
}

#if UNITY_6000_0_OR_NEWER
namespace UnityEngine.Rendering
#else
namespace UnityEngine.Experimental.Rendering
#endif
{
    [Flags] public enum RayTracingSubMeshFlags { Enabled, ClosestHitOnly }
    public sealed partial class RayTracingAccelerationStructure : IDisposable
    {
        public extern RayTracingAccelerationStructure();
#if UNITY_6000_0_OR_NEWER
        public extern int AddInstance(Renderer targetRenderer, RayTracingSubMeshFlags[] subMeshFlags, bool enableTriangleCulling = true, bool frontTriangleCounterClockwise = false, uint mask = 0xFF, uint id = 0xFFFFFFFF);
#else
        public extern void AddInstance(Renderer targetRenderer, RayTracingSubMeshFlags[] subMeshFlags, bool enableTriangleCulling = true, bool frontTriangleCounterClockwise = false, uint mask = 0xFF, uint id = 0xFFFFFFFF);
#endif
        public extern void Build();
        public extern void Dispose();
    }
    public sealed partial class RayTracingShader : Object
    {
        public extern void SetInt(string name, int val);
        public extern void SetBuffer(string name, GraphicsBuffer buffer);
        public extern void SetAccelerationStructure(string name, RayTracingAccelerationStructure accelerationStructure);
        public extern void SetShaderPass(string passName);
        public extern void Dispatch(string rayGenFunctionName, int width, int height, int depth, Camera camera = null);
    }
}

#if UNITY_6000_0_OR_NEWER
namespace UnityEngine.Rendering.RenderGraphModule
{
    [Flags] public enum AccessFlags { Read, Write, ReadWrite }
    public partial struct TextureHandle { public static extern implicit operator RenderTargetIdentifier(TextureHandle texture); }
    public partial struct RendererListHandle { public static extern implicit operator RendererList(RendererListHandle rendererList); }
    public partial class UnsafeGraphContext { public extern UnsafeCommandBuffer cmd { get; } }
    public delegate void BaseRenderFunc<PassData, ContextType>(PassData data, ContextType renderGraphContext) where PassData : class, new();
    public partial interface IBaseRenderGraphBuilder : IDisposable
    {
        void UseTexture(in TextureHandle input, AccessFlags flags = AccessFlags.Read);
        void UseAllGlobalTextures(bool enable);
        void UseRendererList(in RendererListHandle input);
        void AllowPassCulling(bool value);
        void AllowGlobalStateModification(bool value);
    }
    public partial interface IUnsafeRenderGraphBuilder : IBaseRenderGraphBuilder
    {
        void SetRenderFunc<PassData>(BaseRenderFunc<PassData, UnsafeGraphContext> renderFunc) where PassData : class, new();
    }
    public partial class RenderGraph
    {
        public extern RendererListHandle CreateRendererList(in RendererListParams desc);
        public extern IUnsafeRenderGraphBuilder AddUnsafePass<PassData>(string passName, out PassData passData, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) where PassData : class, new();
    }
}
#endif

namespace UnityEngine.Rendering.Universal
{
    public enum CameraRenderType { Base, Overlay }
    public enum RenderPassEvent { BeforeRenderingGbuffer, AfterRenderingGbuffer, AfterRenderingOpaques }
    [Flags] public enum ScriptableRenderPassInput { Depth, Normal }

    public partial struct CameraData
    {
#if UNITY_6000_0_OR_NEWER
        public extern ref Camera camera { get; }
        public extern ref CameraRenderType renderType { get; }
        public extern ref RenderTextureDescriptor cameraTargetDescriptor { get; }
#else
        public Camera camera;
        public CameraRenderType renderType;
        public RenderTextureDescriptor cameraTargetDescriptor;
#endif
        public extern Matrix4x4 GetViewMatrix(int viewIndex = 0);
        public extern Matrix4x4 GetProjectionMatrix(int viewIndex = 0);
    }
    public partial struct RenderingData
    {
        public CameraData cameraData;
#if UNITY_6000_0_OR_NEWER
        public extern ref CullingResults cullResults { get; }
#if UNITY_6000_5_OR_NEWER
        [Obsolete("Deprecated")]
#endif
        public extern ref bool supportsDynamicBatching { get; }
#else
        public CullingResults cullResults;
        public bool supportsDynamicBatching;
#endif
    }

    public abstract partial class ScriptableRenderer
    {
        public extern void EnqueuePass(ScriptableRenderPass pass);
        public extern bool SupportsCameraStackingType(CameraRenderType cameraRenderType);
    }
    public abstract partial class ScriptableRenderPass
    {
        public extern RenderPassEvent renderPassEvent { get; set; }
        public extern void ConfigureInput(ScriptableRenderPassInput passInput);
#if UNITY_6000_0_OR_NEWER
        public extern bool requiresIntermediateTexture { get; set; }
        public virtual extern void RecordRenderGraph(RenderGraphModule.RenderGraph renderGraph, ContextContainer frameData);
#endif
#if !UNITY_6000_0_OR_NEWER
        public abstract void Execute(ScriptableRenderContext context, ref RenderingData renderingData);
#elif !UNITY_6000_4_OR_NEWER
        [Obsolete("Deprecated")] public virtual extern void Execute(ScriptableRenderContext context, ref RenderingData renderingData);
#endif
    }
    public abstract partial class ScriptableRendererFeature : ScriptableObject
    {
        public abstract void Create();
        public abstract void AddRenderPasses(ScriptableRenderer renderer, ref RenderingData renderingData);
        protected virtual extern void Dispose(bool disposing);
    }
    public partial class UniversalRenderPipelineAsset : RenderPipelineAsset { }
    public partial class UniversalAdditionalCameraData : Behaviour
    {
        public extern ScriptableRenderer scriptableRenderer { get; }
        public extern CameraRenderType renderType { get; set; }
        public extern bool renderPostProcessing { get; set; }
    }
    public static partial class CameraExtensions
    {
        public static extern UniversalAdditionalCameraData GetUniversalAdditionalCameraData(this Camera camera);
    }

#if UNITY_6000_0_OR_NEWER
    public partial class UniversalCameraData : ContextItem
    {
        public Camera camera;
        public RenderTextureDescriptor cameraTargetDescriptor;
        public extern Matrix4x4 GetViewMatrix(int viewIndex = 0);
        public extern Matrix4x4 GetProjectionMatrix(int viewIndex = 0);
    }
    public partial class UniversalRenderingData : ContextItem { public CullingResults cullResults; }
    public partial class UniversalResourceData : ContextItem
    {
        public extern RenderGraphModule.TextureHandle activeColorTexture { get; }
        public extern RenderGraphModule.TextureHandle cameraDepthTexture { get; }
        public extern RenderGraphModule.TextureHandle cameraNormalsTexture { get; }
    }
#endif
}
