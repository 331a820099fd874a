using System;
using UnityEngine;
using UnityEngine.Rendering;

namespace Lightkiln
{
    /// <summary>Unity's ambient light and sky reflection, set aside while one camera draws and then put back.</summary>
    sealed class UnityAmbient
    {
        /// <summary>The ambient probe as it was.</summary>
        public SphericalHarmonicsL2 Probe { get; private set; }
        /// <summary>The factors that decode the sky's cube map, as they were.</summary>
        public Vector4 SkyDecode { get; private set; }

        public void Save()
        {
            _mode = RenderSettings.ambientMode;
            _reflection = RenderSettings.reflectionIntensity;
            Probe = RenderSettings.ambientProbe;
            SkyDecode = ReflectionProbe.defaultTextureHDRDecodeValues;
        }

        /// <summary>Unity computes the probe itself in every mode but Custom.</summary>
        public void Replace(SphericalHarmonicsL2 probe, float skyShare)
        {
            _isReplaced = true;
            RenderSettings.ambientMode = AmbientMode.Custom;
            RenderSettings.ambientProbe = probe;
            RenderSettings.reflectionIntensity = _reflection * skyShare;
        }

        public void Restore()
        {
            if (!_isReplaced) return;
            _isReplaced = false;
            RenderSettings.reflectionIntensity = _reflection;
            // While the mode is still Custom, this leaves Unity's own source of the probe alone.
            RenderSettings.ambientProbe = Probe;
            RenderSettings.ambientMode = _mode;
            if (RenderSettings.ambientProbe != Probe) RenderSettings.ambientProbe = Probe;
        }

        /// <summary>Tells Lightkiln.hlsl what was taken away, so that it can give it back.</summary>
        public void Publish(CommandBuffer commands, CullingResults visible)
        {
            for (var term = 0; term < _terms.Length; term++) _terms[term] = new Vector4(Probe[0, term], Probe[1, term], Probe[2, term], 0);
            commands.SetGlobalVectorArray("_LightkilnAmbient", _terms);

            var taken = SkyDecode;
            taken.x -= ReflectionProbe.defaultTextureHDRDecodeValues.x;
            commands.SetGlobalVector("_LightkilnSkyDecode", taken);
            commands.SetGlobalTexture("_LightkilnSky", ReflectionProbe.defaultTexture);

            var probes = visible.visibleReflectionProbes;
            var count = Math.Min(probes.Length, _boxes.Length / 2);
            for (var index = 0; index < count; index++)
            {
                Vector3 low = probes[index].bounds.min, high = probes[index].bounds.max;
                _boxes[2 * index] = new Vector4(low.x, low.y, low.z, 1 / Math.Max(probes[index].blendDistance, 1e-4f));
                _boxes[2 * index + 1] = new Vector4(high.x, high.y, high.z, 0);
            }
            commands.SetGlobalVectorArray("_LightkilnProbeBoxes", _boxes);
            commands.SetGlobalFloat("_LightkilnProbeCount", count);
        }

        /// <summary>The networks' <paramref name="terms"/>, which are <paramref name="share"/> of the light, and Unity's for the rest.</summary>
        public static SphericalHarmonicsL2 Mix(SphericalHarmonicsL2 unity, Float3[] terms, float share, float intensity)
        {
            for (var term = 0; term < terms.Length; term++)
                for (var channel = 0; channel < 3; channel++)
                    unity[channel, term] = (1 - share) * unity[channel, term] + intensity * terms[term][channel];
            return unity;
        }

        /// <summary>How much of the open sky's light <paramref name="light"/> is, up to all of it.</summary>
        public float Dimming(SphericalHarmonicsL2 light) => Math.Max(0, Math.Min(1, Luminance(light) / Luminance(Probe)));

        readonly Vector4[] _terms = new Vector4[NetworkProbe.Terms], _boxes = new Vector4[32];
        AmbientMode _mode;
        float _reflection;
        bool _isReplaced;

        static float Luminance(SphericalHarmonicsL2 light) => 0.2126f * light[0, 0] + 0.7152f * light[1, 0] + 0.0722f * light[2, 0] + 1e-6f;
    }
}
