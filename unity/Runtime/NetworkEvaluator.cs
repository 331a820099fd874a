using System;
using System.Collections.Generic;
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
            _name = weights.Name;
            _tables = new NetworkTables(weights);
            Probe = new NetworkProbe(_tables);
            if (!LoadFast()) LoadGeneral();
        }

        /// <summary>Reads these, rather than the global textures that URP has set.</summary>
        public void BindScreen(CommandBuffer commands, RenderTargetIdentifier depth, RenderTargetIdentifier normals)
        {
            BindScreen(commands, _recorded.TileShader, depth, normals);
            BindScreen(commands, _fastShader, depth, normals);
            BindScreen(commands, _generalShader, depth, normals);
            BindScreen(commands, _upsample, depth, normals);
        }

        /// <summary>Fills <paramref name="result"/>, a texture made as <see cref="Describe"/> says.</summary>
        public void Record(CommandBuffer commands, ScreenView screen, NeuralGISettings settings, RenderTargetIdentifier result)
        {
            var alone = new List<LightSource> { new LightSource { Network = this, Region = LitRegion.Everywhere } };
            _recorded.Evaluate(commands, screen, alone, settings, 1);
            _recorded.Bind(commands, _upsample);
            commands.SetComputeTextureParam(_upsample, ScreenLight.Kernel, "_Result", result);
            ScreenLight.Dispatch(commands, _upsample, screen.Width, screen.Height);
        }

        public static RenderTextureDescriptor Describe(int width, int height)
            => new RenderTextureDescriptor(width, height, RenderTextureFormat.ARGBHalf, 0) { enableRandomWrite = true };

        public void Dispose()
        {
            _constants?.Dispose();
            _features?.Dispose();
            _general?.Dispose();
            _recorded.Dispose();
        }

        internal NetworkProbe Probe { get; }
        internal Box Box => _tables.Box;

        /// <summary>Binds the network to the shader that runs it for this view, and returns that shader.</summary>
        internal ComputeShader Bind(CommandBuffer commands, NeuralGIView view)
        {
            var isDebug = view > NeuralGIView.Irradiance;
            if (_shape != null && !isDebug)
            {
                foreach (var shape in FastNetwork.Shapes) Switch(commands, _fastShader, shape.Keyword, shape == _shape);
                Switch(commands, _fastShader, "LIGHTKILN_SH", _tables.IsSH);
                commands.SetComputeConstantBufferParam(_fastShader, "_Network", _constants, 0, 16 * _constants.count);
                commands.SetComputeBufferParam(_fastShader, ScreenLight.Kernel, "_Features", _features);
                return _fastShader;
            }
            if (_general == null) LoadGeneral();
            for (var i = 0; i < WidthKeywords.Length; i++) Switch(commands, _generalShader, WidthKeywords[i], _tables.Width == 16 << i);
            Switch(commands, _generalShader, "LIGHTKILN_DEBUG", isDebug);
            _general.Bind(commands, _generalShader, ScreenLight.Kernel);
            commands.SetComputeIntParam(_generalShader, "_View", (int)view);
            return _generalShader;
        }

        static readonly string[] WidthKeywords =
            { "LIGHTKILN_WIDTH_16", "LIGHTKILN_WIDTH_32", "LIGHTKILN_WIDTH_64", "LIGHTKILN_WIDTH_128" };

        readonly ComputeShader _fastShader = Resources.Load<ComputeShader>("Lightkiln/FastNeuralGI");
        readonly ComputeShader _generalShader = Resources.Load<ComputeShader>("Lightkiln/NeuralGI");
        readonly ComputeShader _upsample = Resources.Load<ComputeShader>("Lightkiln/Upsample");
        readonly ScreenLight _recorded = new ScreenLight();
        readonly NetworkTables _tables;
        readonly string _name;
        FastNetwork.Shape _shape;
        GraphicsBuffer _constants, _features;
        GpuInputs _general;

        bool LoadFast()
        {
            if (!FastNetwork.Accepts(_tables) || !SystemInfo.supportsSetConstantBuffer) return false;
            var fast = new FastNetwork(_tables);
            if (4 * fast.Constants.Length > SystemInfo.maxConstantBufferSize || 4L * fast.Features.Length > SystemInfo.maxGraphicsBufferSize) return false;
            _shape = fast.Variant;
            (_constants = new GraphicsBuffer(GraphicsBuffer.Target.Constant, fast.Constants.Length / 4, 16)).SetData(fast.Constants);
            (_features = new GraphicsBuffer(GraphicsBuffer.Target.Raw, fast.Features.Length, 4)).SetData(fast.Features);
            return true;
        }

        void LoadGeneral() => (_general = new GpuInputs()).Upload(_tables.Inputs, _name);

        static void Switch(CommandBuffer commands, ComputeShader shader, string keyword, bool isOn)
            => commands.SetKeyword(shader, new LocalKeyword(shader, keyword), isOn);

        static void BindScreen(CommandBuffer commands, ComputeShader shader, RenderTargetIdentifier depth, RenderTargetIdentifier normals)
        {
            commands.SetComputeTextureParam(shader, ScreenLight.Kernel, "_CameraDepthTexture", depth);
            commands.SetComputeTextureParam(shader, ScreenLight.Kernel, "_CameraNormalsTexture", normals);
        }
    }
}
