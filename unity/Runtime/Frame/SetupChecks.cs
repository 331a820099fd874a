using System.Collections.Generic;
using UnityEngine;
using UnityEngine.Rendering;
using UnityEngine.Rendering.Universal;

namespace Lightkiln
{
    /// <summary>Settings of a project that would make the light wrong. Each is reported once, with what mends it.</summary>
    static class SetupChecks
    {
        /// <summary>False if the frame must keep Unity's own light.</summary>
        public static bool Pass(ScriptableRenderer renderer)
        {
            if (QualitySettings.activeColorSpace != ColorSpace.Linear)
                return Warn("neural light is off, as it needs Player Settings > Color Space to be Linear.");
#if UNITY_6000_0_OR_NEWER
            var asset = GraphicsSettings.currentRenderPipeline as UniversalRenderPipelineAsset;
            if (asset != null && asset.lightProbeSystem == LightProbeSystem.ProbeVolumes)
                Warn("Adaptive Probe Volumes add their light to the network's. In the URP asset, set Light Probe System to Light Probe Groups.");
            if (asset != null && asset.gpuResidentDrawerMode != GPUResidentDrawerMode.Disabled)
                Warn("objects that the GPU Resident Drawer draws can be lit wrongly. In the URP asset, set GPU Resident Drawer to Disabled.");
#endif
#if UNITY_6000_5_OR_NEWER
            for (var i = 0; asset != null && i < asset.renderers.Length && i < asset.rendererDataList.Length; i++)
                if (asset.renderers[i] == renderer && asset.rendererDataList[i] is UniversalRendererData data && data.tileOnlyMode)
                    return Warn("neural light is off, as it needs a depth texture. On the Universal Renderer, turn off Tile-Only Mode.");
#endif
            return true;
        }

        /// <summary>A terrain's plants are no renderers, so they can be given no light probe.</summary>
        public static void WarnOfWind()
        {
            var terrain = Terrain.activeTerrain;
            if (terrain == null || terrain == _checkedTerrain || terrain.terrainData == null) return;
            _checkedTerrain = terrain;
            if (terrain.terrainData.treeInstanceCount > 0 || terrain.terrainData.detailPrototypes.Length > 0)
                Warn($"in Forward, the trees and grass painted on {terrain.name} lose their indirect light where wind moves them. Set the " +
                     "renderer's Rendering Path to Deferred, or add the LightkilnEmission function to their Shader Graphs.");
        }

        /// <summary>Returns false, for a check to return.</summary>
        public static bool Warn(string message)
        {
            if (Said.Add(message)) Debug.LogWarning($"Lightkiln: {message}");
            return false;
        }

        static readonly HashSet<string> Said = new HashSet<string>();
        static Terrain _checkedTerrain;
    }
}
