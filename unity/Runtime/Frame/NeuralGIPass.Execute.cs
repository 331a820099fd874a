// 2022.3, and Unity 6 for as long as it has Compatibility Mode.
#if !UNITY_6000_3_OR_NEWER || (URP_COMPATIBILITY_MODE && !UNITY_6000_4_OR_NEWER)
#pragma warning disable 618, 672
using UnityEngine.Rendering;
using UnityEngine.Rendering.Universal;

namespace Lightkiln
{
    sealed partial class NeuralGIPass
    {
        // URP has bound the camera's colour and depth. Its depth, normals and G-buffer are global
        // textures here, which compute shaders see too.
        public override void Execute(ScriptableRenderContext context, ref RenderingData renderingData)
        {
            var camera = renderingData.cameraData;
            var commands = CommandBufferPool.Get(Label);
            if (IsEarly)
                Publish(commands, ViewOf(camera.cameraTargetDescriptor, camera.GetViewMatrix(), camera.GetProjectionMatrix()), renderingData.cullResults);
            ChooseDraws(camera.camera, renderingData.cullResults, renderingData.supportsDynamicBatching);
            for (var index = 0; index < _draws.Count; index++)
            {
                var objects = _draws[index];
                commands.DrawRendererList(context.CreateRendererList(ref objects));
            }
            if (IsEarly && _light.IsDeferred) LightGBuffer(commands);
            if (!IsEarly && ShowsDebugView) Cover(commands, ShowPass);
            context.ExecuteCommandBuffer(commands);
            CommandBufferPool.Release(commands);
        }
    }
}
#endif
