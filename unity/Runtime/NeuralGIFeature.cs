using UnityEngine;
using UnityEngine.Rendering.Universal;

namespace Lightkiln
{
    /// <summary>Replaces the ambient light of opaque objects by a lightkiln network's.</summary>
    public sealed class NeuralGIFeature : ScriptableRendererFeature
    {
        [Tooltip("A lightkiln weight file, renamed to end in .bytes.")]
        public TextAsset weights;

        public NeuralGISettings settings = new NeuralGISettings();

        /// <summary>Reads <see cref="weights"/> again; assigning another asset does so by itself.</summary>
        public void Reload()
        {
            _pass?.Dispose();
            _pass = null;
            _loaded = null;
        }

        public override void Create() => Reload();

        public override void AddRenderPasses(ScriptableRenderer renderer, ref RenderingData renderingData)
        {
            if (NeuralGIOverride.IsActive || renderingData.cameraData.renderType == CameraRenderType.Overlay) return;
            if (renderingData.cameraData.camera.cameraType == CameraType.Preview) return;
            if (weights != _loaded) Load();
            _pass?.Enqueue(renderer, settings);
        }

        protected override void Dispose(bool disposing) => Reload();

        NeuralGIPass _pass;
        [System.NonSerialized] TextAsset _loaded;

        // A bad file is reported once, and the frame keeps Unity's ambient light.
        void Load()
        {
            Reload();
            _loaded = weights;
            if (weights == null) return;
            try
            {
                var file = new WeightFile(weights.bytes, weights.name);
                _pass = new NeuralGIPass(file);
                if (!file.LightsMovingObjects)
                    Debug.LogWarning($"Lightkiln: {weights.name} knows only the scene's own surfaces, and lights moving objects " +
                                     "wrongly; bake in volume mode for those.");
            }
            catch (LightkilnException error)
            {
                Debug.LogError($"Lightkiln: {error.Message}");
            }
        }
    }
}
