#if UNITY_6000_0_OR_NEWER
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
            var resources = frameData.Get<UniversalResourceData>();
            var target = camera.cameraTargetDescriptor;
            if (!CanLight(target)) return;

            // Only an unsafe pass may both dispatch and draw.
            using (var builder = renderGraph.AddUnsafePass(Label, out GraphData data))
            {
                data.Pass = this;
                data.Screen = new ScreenView
                {
                    Width = target.width, Height = target.height,
                    View = camera.GetViewMatrix(), Projection = camera.GetProjectionMatrix()
                };
                data.Depth = resources.cameraDepthTexture;
                data.Normals = resources.cameraNormalsTexture;
                data.Frame = resources.activeColorTexture;
                data.Objects = renderGraph.CreateRendererList(LitObjects(camera.camera, frameData.Get<UniversalRenderingData>().cullResults));

                builder.UseTexture(data.Depth);
                builder.UseTexture(data.Normals);
                builder.UseTexture(data.Frame, AccessFlags.ReadWrite);
                builder.UseRendererList(data.Objects);
                // Screen-space occlusion arrives as a global texture.
                builder.UseAllGlobalTextures(true);
                builder.AllowGlobalStateModification(true);
                builder.AllowPassCulling(false);
                builder.SetRenderFunc<GraphData>((given, context) => Run(given, context));
            }
        }

        sealed class GraphData
        {
            public NeuralGIPass Pass;
            public ScreenView Screen;
            public TextureHandle Depth, Normals, Frame;
            public RendererListHandle Objects;
        }

        static void Run(GraphData data, UnsafeGraphContext context)
        {
            var commands = CommandBufferHelpers.GetNativeCommandBuffer(context.cmd);
            data.Pass._evaluator.BindScreen(commands, data.Depth, data.Normals);
            data.Pass.Record(commands, data.Screen, data.Objects, data.Frame);
        }
    }
}
#endif
