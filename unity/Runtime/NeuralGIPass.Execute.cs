// 2022.3, and Unity 6 for as long as it has Compatibility Mode.
#if !UNITY_6000_3_OR_NEWER || (URP_COMPATIBILITY_MODE && !UNITY_6000_4_OR_NEWER)
#pragma warning disable 618, 672
using UnityEngine.Rendering;
using UnityEngine.Rendering.Universal;

namespace Lightkiln
{
    sealed partial class NeuralGIPass
    {
        public override void Execute(ScriptableRenderContext context, ref RenderingData renderingData)
        {
            var camera = renderingData.cameraData;
            var target = camera.cameraTargetDescriptor;
            if (!CanLight(target)) return;

            var screen = new ScreenView
            {
                Width = target.width, Height = target.height,
                View = camera.GetViewMatrix(), Projection = camera.GetProjectionMatrix()
            };
            var objects = LitObjects(camera.camera, renderingData.cullResults);
            var commands = CommandBufferPool.Get(Label);
            // Depth and normals are global textures here, which compute shaders see too.
            Record(commands, screen, context.CreateRendererList(ref objects), camera.renderer.cameraColorTargetHandle);
            // URP believes that its targets are still bound.
            commands.SetRenderTarget(camera.renderer.cameraColorTargetHandle, camera.renderer.cameraDepthTargetHandle);
            context.ExecuteCommandBuffer(commands);
            CommandBufferPool.Release(commands);
        }
    }
}
#endif
