using System;
using UnityEngine;
using UnityEngine.Rendering;
using UnityEngine.Rendering.Universal;

namespace Lightkiln
{
    /// <summary>
    /// Lights all that one camera sees with given weights until disposed, whether or not its renderer
    /// has the feature. Features and volumes stand aside meanwhile.
    /// </summary>
    public sealed class NeuralGIOverride : IDisposable
    {
        public static bool IsActive => _active > 0;

        public NeuralGIOverride(Camera camera, WeightFile weights, NeuralGISettings settings)
        {
            if (QualitySettings.activeColorSpace != ColorSpace.Linear)
                throw new LightkilnException("neural light needs Player Settings > Color Space to be Linear");
            _camera = camera;
            _settings = settings;
            _network = new NetworkEvaluator(weights);
            _light.Sources.Add(new LightSource { Network = _network, Region = LitRegion.Everywhere });
            RenderPipelineManager.beginCameraRendering += Enqueue;
            _active++;
        }

        /// <summary>Whether the pass has drawn, so that a picture without it cannot pass for one with it.</summary>
        public bool HasDrawn => NeuralGIPass.Evaluations != _evaluationsBefore;

        public void Dispose()
        {
            if (_disposed) return;
            _disposed = true;
            _active--;
            RenderPipelineManager.beginCameraRendering -= Enqueue;
            _light.Dispose();
            _network.Dispose();
        }

        static int _active;

        readonly Camera _camera;
        readonly NeuralGISettings _settings;
        readonly NetworkEvaluator _network;
        readonly CameraLight _light = new CameraLight();
        readonly int _evaluationsBefore = NeuralGIPass.Evaluations;
        bool _disposed;

        void Enqueue(ScriptableRenderContext context, Camera camera)
        {
            var renderer = camera == _camera ? camera.GetUniversalAdditionalCameraData().scriptableRenderer : null;
            if (!(renderer is UniversalRenderer)) return;
            _light.Begin(camera, renderer, _settings, true);
            _light.Enqueue(renderer);
        }
    }
}
