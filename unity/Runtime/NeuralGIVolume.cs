using System.Collections.Generic;
using UnityEngine;

namespace Lightkiln
{
    /// <summary>
    /// Lights a part of the world from a weight file, for every renderer that has the Neural GI
    /// Feature. The light stays where it was baked. Any number of volumes can be enabled at once.
    /// </summary>
    [ExecuteAlways, AddComponentMenu("Lightkiln/Neural GI Volume")]
    public sealed class NeuralGIVolume : MonoBehaviour
    {
        [Tooltip("A lightkiln weight file, renamed to end in .bytes.")]
        public TextAsset weights;
        [Tooltip("A second bake of the same place, at night for instance.")]
        public TextAsset blendWeights;
        [Tooltip("0 shows Weights and 1 shows Blend Weights. In between, both are evaluated."), Range(0, 1)]
        public float blend;

        [Tooltip("The box to light, in world space. No size: the box that was baked.")]
        public Bounds bounds;
        [Tooltip("Outside the box, the light fades to Unity's ambient light over this distance."), Min(0)]
        public float fade = DefaultFade;

        /// <summary>Reads the files again; assigning another asset does so by itself.</summary>
        public void Reload()
        {
            _first?.Dispose();
            _second?.Dispose();
        }

        /// <summary>
        /// Looks at every renderer again before the next frame. New transparent objects and changed
        /// materials are otherwise noticed within a fraction of a second.
        /// </summary>
        public static void FindRenderers() => KnownRenderers.Forget();

        internal const float DefaultFade = 1;
        internal static readonly List<NeuralGIVolume> Enabled = new List<NeuralGIVolume>();

        internal LoadedWeights First => _first ?? (_first = new LoadedWeights());
        internal LoadedWeights Second => _second ?? (_second = new LoadedWeights());

        internal void AddSources(List<LightSource> sources)
        {
            NetworkEvaluator first = First.Of(weights), second = Second.Of(blendWeights);
            var share = second == null ? 0 : first == null ? 1 : Mathf.Clamp01(blend);
            if (first != null && share < 1) sources.Add(new LightSource { Network = first, Region = Region(first, 1 - share) });
            if (share > 0) sources.Add(new LightSource { Network = second, Region = Region(first ?? second, share) });
        }

        [System.NonSerialized] LoadedWeights _first, _second;

        LitRegion Region(NetworkEvaluator network, float share)
            => new LitRegion { Box = bounds.ToBox().HasVolume ? bounds.ToBox() : network.Box, Fade = fade, Share = share };

        void OnEnable()
        {
            Enabled.Add(this);
            FindRenderers();
        }

        void OnDisable()
        {
            Enabled.Remove(this);
            Reload();
        }

        void OnDrawGizmosSelected()
        {
            var sources = new List<LightSource>();
            if (isActiveAndEnabled) AddSources(sources);
            if (sources.Count == 0) return;
            var region = sources[0].Region;
            Gizmos.color = new Color(1, 0.7f, 0.2f, 1);
            Gizmos.DrawWireCube(region.Box.Centre.ToVector3(), region.Box.Size.ToVector3());
            Gizmos.color = new Color(1, 0.7f, 0.2f, 0.3f);
            Gizmos.DrawWireCube(region.Reach.Centre.ToVector3(), region.Reach.Size.ToVector3());
        }
    }
}
