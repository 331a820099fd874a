using System;
using System.Collections.Generic;
using UnityEngine;
using UnityEngine.Rendering;
using Object = UnityEngine.Object;

namespace Lightkiln
{
    /// <summary>A renderer, what was last seen of it, and its light probe if it has had one.</summary>
    sealed class KnownRenderer
    {
        public Renderer Renderer;
        public int Layer;
        /// <summary>One for each material.</summary>
        public readonly List<Traits> Materials = new List<Traits>();
        public bool UsesBakedProbes, HasOwnProbe;

        public Float3[] Terms;
        public Float3 ProbedAt;
        public float Share;
        public int Stamp, ProbedOnFrame;
    }

    /// <summary>
    /// The loaded scenes' renderers. Unity does not announce new ones, so in Play mode they are
    /// looked for a few times a second, and a few known ones are looked at again in each frame.
    /// </summary>
    static class KnownRenderers
    {
        /// <summary>URP's terrain is drawn in these two queues, which is how its second draw finds it.</summary>
        public const int FirstTerrainQueue = 1900, LastTerrainQueue = 1901, LastOpaqueQueue = 2500;

        public static readonly List<KnownRenderer> All = new List<KnownRenderer>();
        public static bool HasLightmaps { get; private set; }

        public static void Forget() => _isStale = true;

        public static void Update()
        {
            var everything = _isStale || !Application.isPlaying;
            if (!everything && _frame == Time.frameCount) return;
            _frame = Time.frameCount;
            _isStale = false;
            if (everything) ShaderTraits.Clear();
            // The clock starts again with Play mode, and these fields do not if domain reload is off.
            if (everything || Math.Abs(Time.realtimeSinceStartup - _searchedAt) >= SearchSeconds) Search();
            for (var count = everything ? All.Count : Math.Min(All.Count, ExaminedAFrame); count > 0; count--)
                Examine(All[_turn = (_turn + 1) % All.Count]);
        }

        const float SearchSeconds = 0.2f;
        const int ExaminedAFrame = 128, NoLightmap = 0xFFFE;

        static readonly string[] UnlitShaders = { "Universal Render Pipeline/Unlit", "Universal Render Pipeline/Particles/Unlit", "Sprites/", "TextMeshPro/", "UI/" };
        static readonly Dictionary<string, Traits> Passes = new Dictionary<string, Traits>(StringComparer.OrdinalIgnoreCase)
        {
            ["UniversalForward"] = Traits.ForwardPass, ["UniversalForwardOnly"] = Traits.ForwardOnlyPass, ["UniversalGBuffer"] = Traits.GBufferPass,
            ["DepthNormals"] = Traits.NormalsPass, ["DepthNormalsOnly"] = Traits.NormalsOnlyPass
        };

        static readonly HashSet<Renderer> Seen = new HashSet<Renderer>();
        static readonly Dictionary<Shader, Traits> ShaderTraits = new Dictionary<Shader, Traits>();
        static readonly List<Material> Materials = new List<Material>();
        static bool _isStale = true, _hasBakedProbes;
        static int _frame, _turn;
        static float _searchedAt;

        static void Search()
        {
            _searchedAt = Time.realtimeSinceStartup;
            HasLightmaps = LightmapSettings.lightmaps.Length > 0;
            _hasBakedProbes = LightmapSettings.lightProbes != null && LightmapSettings.lightProbes.count > 0;
            if (All.RemoveAll(known => known.Renderer == null) > 0) Seen.RemoveWhere(renderer => renderer == null);
            // Inactive ones too, so that a pooled object is known before it appears.
#if UNITY_6000_4_OR_NEWER
            var found = Object.FindObjectsByType<Renderer>(FindObjectsInactive.Include);
#else
            var found = Object.FindObjectsByType<Renderer>(FindObjectsInactive.Include, FindObjectsSortMode.None);
#endif
            foreach (var renderer in found)
            {
                if (!Seen.Add(renderer)) continue;
                All.Add(new KnownRenderer { Renderer = renderer });
                Examine(All[All.Count - 1]);
            }
        }

        static void Examine(KnownRenderer known)
        {
            var renderer = known.Renderer;
            known.Materials.Clear();
            if (renderer == null) return;
            var isLightmapped = (uint)renderer.lightmapIndex < NoLightmap;
            known.Layer = 1 << renderer.gameObject.layer;
            known.HasOwnProbe = !isLightmapped && renderer.lightProbeUsage == LightProbeUsage.CustomProvided;
            known.UsesBakedProbes = !isLightmapped && _hasBakedProbes && renderer.lightProbeUsage == LightProbeUsage.BlendProbes;
            var isMesh = renderer is MeshRenderer || renderer is SkinnedMeshRenderer;
            renderer.GetSharedMaterials(Materials);
            foreach (var material in Materials) known.Materials.Add(Of(material) | (isMesh ? Traits.None : Traits.CannotBeRedrawn));
        }

        static Traits Of(Material material)
        {
            if (material == null || material.shader == null) return Traits.Unlit;
            if (!ShaderTraits.TryGetValue(material.shader, out var traits)) ShaderTraits[material.shader] = traits = Of(material.shader);
            if (material.renderQueue <= LastOpaqueQueue) traits |= Traits.Opaque;
            if (material.renderQueue <= LastTerrainQueue) traits |= Traits.CannotBeRedrawn;
            if (material.HasProperty("_LightkilnLit") && material.GetFloat("_LightkilnLit") != 0) traits |= Traits.ReadsLightkiln;
            return traits;
        }

        // A shader without a lit pass may still read Unity's SH, as toon shaders do, so only these names count as unlit.
        static Traits Of(Shader shader)
        {
            var name = shader.name;
            var traits = name.Contains("SpeedTree") ? Traits.CannotBeRedrawn : Traits.None;
            foreach (var start in UnlitShaders)
                if (name.StartsWith(start, StringComparison.Ordinal)) traits |= Traits.Unlit;
            for (var pass = 0; pass < shader.passCount; pass++)
                if (Passes.TryGetValue(shader.FindPassTagValue(pass, new ShaderTagId("LightMode")).name ?? "", out var trait)) traits |= trait;
            return traits;
        }
    }
}
