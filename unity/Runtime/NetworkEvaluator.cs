using System;
using UnityEngine;
using UnityEngine.Rendering;

namespace Lightkiln
{
    /// <summary>A camera's picture: its size and the matrices that it was drawn with.</summary>
    public struct ScreenView
    {
        public int Width, Height;
        public Matrix4x4 View, Projection;
    }

    /// <summary>A network on the GPU, evaluated for each pixel of the camera's depth and normals.</summary>
    public sealed class NetworkEvaluator : IDisposable
    {
        public NetworkEvaluator(WeightFile weights)
        {
            if (!SystemInfo.supportsComputeShaders)
                throw new LightkilnException("this graphics device has no compute shaders");
            _width = weights.ShaderWidth;
            _inputs.Upload(weights.ToShaderInputs(), weights.Name);
        }

        /// <summary>Reads these, rather than the global textures that URP has set.</summary>
        public void BindScreen(CommandBuffer commands, RenderTargetIdentifier depth, RenderTargetIdentifier normals)
        {
            BindScreen(commands, _evaluate, depth, normals);
            BindScreen(commands, _upsample, depth, normals);
        }

        /// <summary>Fills <paramref name="result"/>, a texture made as <see cref="Describe"/> says.</summary>
        public void Record(CommandBuffer commands, ScreenView screen, NeuralGISettings settings, RenderTargetIdentifier result)
        {
            var step = settings.halfResolution ? 2 : 1;
            int width = (screen.Width + step - 1) / step, height = (screen.Height + step - 1) / step;
            if (step > 1) commands.GetTemporaryRT(HalfResolution, Describe(width, height), FilterMode.Point);

            for (var i = 0; i < WidthKeywords.Length; i++)
                commands.SetKeyword(_evaluate, new LocalKeyword(_evaluate, WidthKeywords[i]), _width == 16 << i);
            _inputs.Bind(commands, _evaluate, Kernel);
            commands.SetComputeIntParam(_evaluate, "_PixelStep", step);
            commands.SetComputeIntParam(_evaluate, "_View", (int)settings.view);
            Dispatch(commands, _evaluate, screen, step > 1 ? HalfResolution : result, width, height);
            if (step == 1) return;

            commands.SetComputeTextureParam(_upsample, Kernel, "_HalfResolution", HalfResolution);
            Dispatch(commands, _upsample, screen, result, screen.Width, screen.Height);
            commands.ReleaseTemporaryRT(HalfResolution);
        }

        public static RenderTextureDescriptor Describe(int width, int height)
            => new RenderTextureDescriptor(width, height, RenderTextureFormat.ARGBHalf, 0) { enableRandomWrite = true };

        public void Dispose() => _inputs.Dispose();

        // Each of the two shaders has one kernel, of 8 by 8 threads.
        const int Kernel = 0, Group = 8;

        static readonly int HalfResolution = Shader.PropertyToID("_LightkilnHalfResolution");
        static readonly string[] WidthKeywords =
            { "LIGHTKILN_WIDTH_16", "LIGHTKILN_WIDTH_32", "LIGHTKILN_WIDTH_64", "LIGHTKILN_WIDTH_128" };

        readonly ComputeShader _evaluate = Resources.Load<ComputeShader>("Lightkiln/NeuralGI");
        readonly ComputeShader _upsample = Resources.Load<ComputeShader>("Lightkiln/Upsample");
        readonly GpuInputs _inputs = new GpuInputs();
        readonly int _width;

        static void BindScreen(CommandBuffer commands, ComputeShader shader, RenderTargetIdentifier depth, RenderTargetIdentifier normals)
        {
            commands.SetComputeTextureParam(shader, Kernel, "_CameraDepthTexture", depth);
            commands.SetComputeTextureParam(shader, Kernel, "_CameraNormalsTexture", normals);
        }

        static void Dispatch(CommandBuffer commands, ComputeShader shader, ScreenView screen, RenderTargetIdentifier result, int width, int height)
        {
            var clipFromWorld = GL.GetGPUProjectionMatrix(screen.Projection, true) * screen.View;
            commands.SetComputeMatrixParam(shader, "_WorldFromClip", clipFromWorld.inverse);
            commands.SetComputeIntParam(shader, "_Width", screen.Width);
            commands.SetComputeIntParam(shader, "_Height", screen.Height);
            commands.SetComputeIntParam(shader, "_RowsStartAtTop", SystemInfo.graphicsUVStartsAtTop ? 1 : 0);
            commands.SetComputeIntParam(shader, "_ReversedDepth", SystemInfo.usesReversedZBuffer ? 1 : 0);
            commands.SetComputeTextureParam(shader, Kernel, "_Result", result);
            commands.DispatchCompute(shader, Kernel, (width + Group - 1) / Group, (height + Group - 1) / Group, 1);
        }
    }
}
