using System.Collections.Generic;
using UnityEngine;
using UnityEngine.Rendering;

namespace Lightkiln
{
    /// <summary>
    /// While one camera draws, gives a light probe to each renderer that the screen passes cannot
    /// light, and takes baked probes away from those that they do light. Then it undoes both.
    /// </summary>
    sealed class RendererProbes
    {
        /// <summary>Which passes the second draw needs, and whether anything in the G-buffer has its light already.</summary>
        public bool RedrawsForward, RedrawsForwardOnly, MarksGBuffer;

        public void Apply(CameraLight light)
        {
            _light = light;
            _stamp = LightSource.Stamp(light.Sources);
            _framesBetweenProbes = Application.isPlaying ? _outdated / ProbesAFrame : 0;
            _outdated = 0;
            RedrawsForward = RedrawsForwardOnly = _sawOwnForward = false;
            MarksGBuffer = KnownRenderers.HasLightmaps;
            foreach (var known in KnownRenderers.All) Apply(known);
            // What is no renderer, such as Graphics.DrawMesh, needs the second draw too. It is left
            // out only where it would draw the scene's own converted graphs for nothing.
            RedrawsForward = !light.IsDeferred && (RedrawsForward || !_sawOwnForward || Terrain.activeTerrain != null);
        }

        public void Restore()
        {
            for (var index = 0; index < _changedBlocks; index++)
            {
                var saved = _blocks[index];
                if (saved.Renderer != null) Write(saved.Renderer, saved.Slot, saved.Block.isEmpty ? null : saved.Block);
            }
            foreach (var saved in _usages)
                if (saved.Key != null) saved.Key.lightProbeUsage = saved.Value;
            _changedBlocks = 0;
            _usages.Clear();
        }

        // A probe costs the CPU about a dozen passes through the network. Beyond this many, they take turns.
        const int ProbesAFrame = 16;
        const float LeastMove = 0.02f;
        const int WholeRenderer = -1;

        sealed class SavedBlock
        {
            public Renderer Renderer;
            public int Slot;
            public readonly MaterialPropertyBlock Block = new MaterialPropertyBlock();
        }

        readonly List<SavedBlock> _blocks = new List<SavedBlock>();
        readonly List<KeyValuePair<Renderer, LightProbeUsage>> _usages = new List<KeyValuePair<Renderer, LightProbeUsage>>();
        readonly List<ReflectionProbeBlendInfo> _nearby = new List<ReflectionProbeBlendInfo>();
        readonly SphericalHarmonicsL2[] _probe = new SphericalHarmonicsL2[1];
        readonly MaterialPropertyBlock _block = new MaterialPropertyBlock();
        CameraLight _light;
        int _changedBlocks, _stamp, _outdated, _framesBetweenProbes;
        bool _sawOwnForward;

        void Apply(KnownRenderer known)
        {
            var renderer = known.Renderer;
            if (known.UsesBakedProbes && !IsInView(renderer)) return;
            var keeps = known.HasOwnProbe || (known.Layer & _light.Settings.layers) == 0 || (known.UsesBakedProbes && !_light.Reaches(renderer.bounds));
            var shared = (keeps ? Traits.KeepsUnityLight : Traits.None) | ((known.Layer & _light.Settings.probeLayers) != 0 ? Traits.WantsProbe : Traits.None);
            var overridesProbe = known.UsesBakedProbes;
            for (var slot = 0; slot < known.Materials.Count; slot++)
            {
                var traits = known.Materials[slot] | shared;
                var route = LightRoutes.Of(traits, _light.IsDeferred);
                var isForward = traits.Has(Traits.ForwardPass);
                RedrawsForward |= route == LightRoute.Redraw && isForward;
                RedrawsForwardOnly |= route == LightRoute.Redraw && !isForward;
                _sawOwnForward |= route == LightRoute.OwnShader && isForward;
                if ((route != LightRoute.Probe && route != LightRoute.Kept) || !IsInView(renderer)) continue;
                MarksGBuffer |= LightRoutes.FillsGBuffer(traits);
                GiveProbe(known, slot, ProbeOf(known, route));
                overridesProbe = true;
            }
            if (!overridesProbe) return;
            // With this usage, a material whose block holds no probe gets none.
            _usages.Add(new KeyValuePair<Renderer, LightProbeUsage>(renderer, renderer.lightProbeUsage));
            renderer.lightProbeUsage = LightProbeUsage.CustomProvided;
        }

        bool IsInView(Renderer renderer)
            => renderer != null && renderer.enabled && renderer.gameObject.activeInHierarchy && _light.Sees(renderer.bounds);

        SphericalHarmonicsL2 ProbeOf(KnownRenderer known, LightRoute route)
        {
            var renderer = known.Renderer;
            var position = renderer.probeAnchor != null ? renderer.probeAnchor.position : renderer.bounds.center;
            var unity = _light.Ambient.Probe;
            if (known.UsesBakedProbes) LightProbes.GetInterpolatedProbe(position, renderer, out unity);
            if (route == LightRoute.Kept) return unity;

            var isOutdated = known.Stamp != _stamp || (position.ToFloat3() - known.ProbedAt).Length > LeastMove;
            if (isOutdated) _outdated++;
            if (known.Terms == null || (isOutdated && Time.frameCount - known.ProbedOnFrame >= _framesBetweenProbes))
            {
                known.Terms = known.Terms ?? new Float3[NetworkProbe.Terms];
                known.Share = LightSource.Probe(_light.Sources, known.ProbedAt = position.ToFloat3(), known.Terms);
                known.Stamp = _stamp;
                known.ProbedOnFrame = Time.frameCount;
            }
            return UnityAmbient.Mix(unity, known.Terms, known.Share, _light.Settings.intensity);
        }

        void GiveProbe(KnownRenderer known, int slot, SphericalHarmonicsL2 probe)
        {
            var renderer = known.Renderer;
            if (_changedBlocks == _blocks.Count) _blocks.Add(new SavedBlock());
            var saved = _blocks[_changedBlocks++];
            saved.Renderer = renderer;
            // A material's own block replaces the renderer's, so it must start as whichever is in force.
            renderer.GetPropertyBlock(_block, slot);
            saved.Slot = known.Materials.Count == 1 && _block.isEmpty ? WholeRenderer : slot;
            if (_block.isEmpty) renderer.GetPropertyBlock(_block);
            if (saved.Slot == WholeRenderer) renderer.GetPropertyBlock(saved.Block);
            else renderer.GetPropertyBlock(saved.Block, slot);

            _probe[0] = probe;
            if (!known.HasOwnProbe) _block.CopySHCoefficientArraysFrom(_probe);
            _block.SetFloat("_LightkilnHasProbe", 1);
            var sky = _light.Ambient.SkyDecode;
            sky.x *= _light.Ambient.Dimming(probe);
            _block.SetVector("_GlossyEnvironmentCubeMap_HDR", sky);
            // Without probe blending, URP finds the sky in the first reflection probe's place.
            renderer.GetClosestReflectionProbes(_nearby);
            if (_nearby.Count == 0) _block.SetVector("unity_SpecCube0_HDR", sky);
            Write(renderer, saved.Slot, _block);
        }

        static void Write(Renderer renderer, int slot, MaterialPropertyBlock block)
        {
            if (slot == WholeRenderer) renderer.SetPropertyBlock(block);
            else renderer.SetPropertyBlock(block, slot);
        }
    }
}
