using System.Linq;
using UnityEditor;
using UnityEngine;

namespace Lightkiln.Editor
{
    /// <summary>Shows new weights as soon as their file is overwritten; the asset itself stays the same object.</summary>
    sealed class WeightsReloader : AssetPostprocessor
    {
        static void OnPostprocessAllAssets(string[] imported, string[] deleted, string[] moved, string[] movedFrom)
        {
            foreach (var feature in Resources.FindObjectsOfTypeAll<NeuralGIFeature>())
                if (feature.weights == null || imported.Contains(AssetDatabase.GetAssetPath(feature.weights))) feature.Reload();
            foreach (var volume in NeuralGIVolume.Enabled)
                if (new[] { volume.weights, volume.blendWeights }.Any(asset => asset != null && imported.Contains(AssetDatabase.GetAssetPath(asset))))
                    volume.Reload();
        }
    }
}
