using System;
using UnityEngine;

namespace Lightkiln
{
    /// <summary>The network of a weights field, loaded again when the field changes. A bad file is reported once.</summary>
    sealed class LoadedWeights : IDisposable
    {
        /// <summary>Null if there is no file, or a bad one.</summary>
        public NetworkEvaluator Of(TextAsset asset)
        {
            // An empty field can hold an object that only equals null.
            if (asset == null) asset = null;
            if (ReferenceEquals(asset, _asset)) return _network;
            Dispose();
            _asset = asset;
            if (asset == null) return null;
            try
            {
                Use(new WeightFile(asset.bytes, asset.name));
            }
            catch (LightkilnException error)
            {
                Debug.LogError($"Lightkiln: {error.Message}");
            }
            return _network;
        }

        public void Use(WeightFile file)
        {
            _network?.Dispose();
            _network = new NetworkEvaluator(file);
            if (!file.LightsMovingObjects)
                Debug.LogWarning($"Lightkiln: {file.Name} knows only the scene's own surfaces, and lights moving and transparent " +
                                 "objects wrongly; bake in volume mode for those.");
        }

        public void Dispose()
        {
            _network?.Dispose();
            _network = null;
            _asset = null;
        }

        TextAsset _asset;
        NetworkEvaluator _network;
    }
}
