using System;
using UnityEngine;
using UnityEngine.Rendering;
using UnityEngine.Rendering.Universal;

namespace Lightkiln
{
    /// <summary>
    /// Lights one camera with given weights until disposed, whether or not its renderer has the
    /// feature. Features stand aside meanwhile.
    /// </summary>
    public sealed class NeuralGIOverride : IDisposable
    {
        public static bool IsActive => _active > 0;

        public NeuralGIOverride(Camera camera, WeightFile weights, NeuralGISettings settings)
        {
            _camera = camera;
            _settings = settings;
            _pass = new NeuralGIPass(weights);
            RenderPipelineManager.beginCameraRendering += Enqueue;
            _active++;
        }

        /// <summary>Whether the pass has drawn, so that a picture without it cannot pass for one with it.</summary>
        public bool HasDrawn => _pass.HasDrawn;

        public void Dispose()
        {
            if (_disposed) return;
            _disposed = true;
            _active--;
            RenderPipelineManager.beginCameraRendering -= Enqueue;
            _pass.Dispose();
        }

        static int _active;

        readonly Camera _camera;
        readonly NeuralGISettings _settings;
        readonly NeuralGIPass _pass;
        bool _disposed;

        void Enqueue(ScriptableRenderContext context, Camera camera)
        {
            if (camera == _camera) _pass.Enqueue(camera.GetUniversalAdditionalCameraData().scriptableRenderer, _settings);
        }
    }
}
