using UnityEngine;
using UnityEngine.Rendering;
using UnityEngine.Rendering.Universal;

namespace Lightkiln
{
    /// <summary>Lights this renderer's cameras from the scenes' <see cref="NeuralGIVolume"/>s, in place of Unity's ambient light.</summary>
    public sealed class NeuralGIFeature : ScriptableRendererFeature
    {
        [Tooltip("Leave this empty, and give each scene a Neural GI Volume. A weight file here lights its own box in scenes that have none.")]
        public TextAsset weights;

        public NeuralGISettings settings = new NeuralGISettings();

        /// <summary>Reads <see cref="weights"/> again; assigning another asset does so by itself.</summary>
        public void Reload()
        {
            _light?.Dispose();
            _loaded?.Dispose();
            _light = null;
        }

        public override void Create() => Reload();

        public override void OnCameraPreCull(ScriptableRenderer renderer, in CameraData cameraData)
        {
            if (NeuralGIOverride.IsActive || cameraData.camera.cameraType == CameraType.Preview || !(renderer is UniversalRenderer)) return;
            _light = _light ?? new CameraLight();
            _loaded = _loaded ?? new LoadedWeights();
            _light.Sources.Clear();
            foreach (var volume in NeuralGIVolume.Enabled) volume.AddSources(_light.Sources);
            var network = NeuralGIVolume.Enabled.Count == 0 ? _loaded.Of(weights) : null;
            if (network != null)
                _light.Sources.Add(new LightSource { Network = network, Region = new LitRegion { Box = network.Box, Fade = NeuralGIVolume.DefaultFade, Share = 1 } });

            var isStereo = cameraData.cameraTargetDescriptor.dimension != TextureDimension.Tex2D;
            if (isStereo && _light.Sources.Count > 0)
                SetupChecks.Warn("in single-pass stereo, everything gets the light that is at the camera. Use multi-pass for light at each pixel.");
            _light.Begin(cameraData.camera, renderer, settings, !isStereo && cameraData.renderType == CameraRenderType.Base);
        }

        public override void AddRenderPasses(ScriptableRenderer renderer, ref RenderingData renderingData) => _light?.Enqueue(renderer);

        protected override void Dispose(bool disposing) => Reload();

        [System.NonSerialized] CameraLight _light;
        [System.NonSerialized] LoadedWeights _loaded;
    }
}
