#if UNITY_6000_0_OR_NEWER
using System.Collections.Generic;
using UnityEngine;
using UnityEngine.Rendering;
using UnityEngine.Rendering.RenderGraphModule;
using UnityEngine.Rendering.Universal;

namespace Lightkiln
{
    sealed partial class NeuralGIPass
    {
        public override void RecordRenderGraph(RenderGraph renderGraph, ContextContainer frameData)
        {
            var camera = frameData.Get<UniversalCameraData>();
            var rendering = frameData.Get<UniversalRenderingData>();
            var resources = frameData.Get<UniversalResourceData>();
            ChooseDraws(camera.camera, rendering.cullResults, BatchesDynamically(rendering));
            if (IsEarly) RecordEvaluation(renderGraph, camera, rendering.cullResults, resources);
            else if (_draws.Count > 0 || ShowsDebugView) RecordRedraw(renderGraph, resources);
        }

        sealed class GraphData
        {
            public NeuralGIPass Pass;
            public ScreenView Screen;
            public CullingResults Visible;
            public TextureHandle Depth, Normals, Albedo, Specular, Colour, DepthBuffer;
            public bool HasGBuffer;
            public readonly List<RendererListHandle> Objects = new List<RendererListHandle>();
        }

        // Dynamic batching is deprecated in 6000.5, and gone in 6000.6.
#if UNITY_6000_6_OR_NEWER
        static bool BatchesDynamically(UniversalRenderingData rendering) => false;
#else
#pragma warning disable 618
        static bool BatchesDynamically(UniversalRenderingData rendering) => rendering.supportsDynamicBatching;
#pragma warning restore 618
#endif

        // Only an unsafe pass may both dispatch and draw, and it is never merged into a native render pass.
        void RecordEvaluation(RenderGraph renderGraph, UniversalCameraData camera, CullingResults visible, UniversalResourceData resources)
        {
            using (var builder = renderGraph.AddUnsafePass(Label, out GraphData data))
            {
                Declare(renderGraph, builder, data, resources);
                data.Visible = visible;
                data.Screen = ViewOf(camera.cameraTargetDescriptor, camera.GetViewMatrix(), camera.GetProjectionMatrix());
                data.HasGBuffer = _light.IsDeferred && resources.gBuffer[0].IsValid();
                if (data.HasGBuffer)
                {
                    builder.UseTexture(data.Albedo = resources.gBuffer[0]);
                    builder.UseTexture(data.Specular = resources.gBuffer[1]);
                    builder.UseTexture(data.Colour = resources.activeColorTexture, AccessFlags.ReadWrite);
                    builder.UseTexture(data.DepthBuffer = resources.activeDepthTexture, AccessFlags.ReadWrite);
                }
                builder.SetRenderFunc<GraphData>((given, context) => Evaluate(given, CommandBufferHelpers.GetNativeCommandBuffer(context.cmd)));
            }
        }

        // A raster pass, so that it shares the opaque objects' native pass and MSAA is not stored between them.
        void RecordRedraw(RenderGraph renderGraph, UniversalResourceData resources)
        {
            using (var builder = renderGraph.AddRasterRenderPass(Label, out GraphData data))
            {
                Declare(renderGraph, builder, data, resources);
                // Screen-space occlusion arrives as a global texture.
                builder.UseAllGlobalTextures(true);
                builder.SetRenderAttachment(resources.activeColorTexture, 0);
                builder.SetRenderAttachmentDepth(resources.activeDepthTexture);
                builder.SetRenderFunc<GraphData>((given, context) => Redraw(given, context.cmd));
            }
        }

        void Declare(RenderGraph renderGraph, IBaseRenderGraphBuilder builder, GraphData data, UniversalResourceData resources)
        {
            data.Pass = this;
            builder.UseTexture(data.Depth = resources.cameraDepthTexture);
            builder.UseTexture(data.Normals = resources.cameraNormalsTexture);
            data.Objects.Clear();
            foreach (var draw in _draws) data.Objects.Add(renderGraph.CreateRendererList(draw));
            foreach (var objects in data.Objects) builder.UseRendererList(objects);
            builder.AllowGlobalStateModification(true);
            builder.AllowPassCulling(false);
        }

        static void Evaluate(GraphData data, CommandBuffer commands)
        {
            data.Pass._light.Sources[0].Network.BindScreen(commands, data.Depth, data.Normals);
            data.Pass.Publish(commands, data.Screen, data.Visible);
            if (!data.HasGBuffer) return;
            commands.SetGlobalTexture("_CameraDepthTexture", data.Depth);
            commands.SetGlobalTexture("_CameraNormalsTexture", data.Normals);
            commands.SetGlobalTexture("_GBuffer0", data.Albedo);
            commands.SetGlobalTexture("_GBuffer1", data.Specular);
            commands.SetRenderTarget(data.Colour, data.DepthBuffer);
            foreach (var objects in data.Objects) commands.DrawRendererList(objects);
            data.Pass.LightGBuffer(commands);
        }

        static void Redraw(GraphData data, RasterCommandBuffer commands)
        {
            commands.SetGlobalTexture("_CameraDepthTexture", data.Depth);
            commands.SetGlobalTexture("_CameraNormalsTexture", data.Normals);
            foreach (var objects in data.Objects) commands.DrawRendererList(objects);
            if (data.Pass.ShowsDebugView) commands.DrawProcedural(Matrix4x4.identity, data.Pass._composite, ShowPass, MeshTopology.Triangles, 3);
        }
    }
}
#endif
