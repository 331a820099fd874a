using System;
using UnityEngine;

namespace Lightkiln
{
    /// <summary>
    /// Relights a baked volume as the sun, lamps and sky change, for every material that includes
    /// PrtSample.hlsl. The volume stays where it was baked; keep one enabled at a time.
    /// </summary>
    [ExecuteAlways, AddComponentMenu("Lightkiln/PRT Volume")]
    public sealed class PrtVolume : MonoBehaviour
    {
        [Tooltip("The file from `lightkiln prt --axes unity`, named .bytes.")]
        public TextAsset transfer;
        [Tooltip("The lights that bounce. Empty: those that are in the scene when the volume loads.")]
        public Light[] lights = new Light[0];
        [Tooltip("Fewer cost less, and follow a change more slowly."), Min(1)]
        public int probesPerFrame = 2048;

        [Header("Baking")]
        [Min(0.01f)] public float spacing = 1;
        [Min(0.01f)] public float brickSize = 4;
        [Tooltip("The box to fill, in world space. No size: the whole scene.")]
        public Bounds bounds;

        [Header("Gizmos")]
        [Tooltip("The bricks of the probe nearest to this point are drawn.")]
        public Vector3 inspectedPoint;

        /// <summary>Null until a valid file has loaded.</summary>
        public TransferFile File => _relighter?.Transfer;

        /// <summary>Catches up at once, with all bounces: after a cut, say.</summary>
        public void RelightAll()
        {
            if (File != null) Relight(SettlingRounds * File.ProbeCount);
        }

        /// <summary>Reads the file again, and looks for the scene's lights again.</summary>
        public void Reload()
        {
            OnDisable();
            _loaded = transfer;
            if (transfer == null) return;
            try
            {
                _relighter = new PrtRelighter(new TransferFile(transfer.bytes, transfer.name));
            }
            catch (LightkilnException error)
            {
                Debug.LogError($"Lightkiln: {error.Message}");
                return;
            }
            if (!File.HasUnityAxes) Debug.LogWarning($"Lightkiln: {transfer.name}: baked without `--axes unity`, so it is probably mirrored");
#if UNITY_6000_4_OR_NEWER
            _found = FindObjectsByType<Light>(FindObjectsInactive.Include);
#else
            _found = FindObjectsByType<Light>(FindObjectsInactive.Include, FindObjectsSortMode.None);
#endif
            RelightAll();
        }

        const int SettlingRounds = 8;

        PrtRelighter _relighter;
        TextAsset _loaded;
        Light[] _found;

        void LateUpdate()
        {
            if (_loaded != transfer) Reload();
            // Outside Play mode there is a frame only when something changes.
            else if (!Application.isPlaying) RelightAll();
            else if (File != null) Relight(Math.Min(probesPerFrame, File.ProbeCount));
        }

        void OnDisable()
        {
            _relighter?.Dispose();
            _relighter = null;
            _loaded = null;
        }

        void Relight(int probes)
        {
            var lighting = _relighter.Lighting;
            var sky = RenderSettings.ambientProbe;
            for (var term = 0; term < 9; term++) lighting.SetSky(term, new Float3(sky[0, term], sky[1, term], sky[2, term]));
            lighting.ClearLights();
            foreach (var source in lights.Length > 0 ? lights : _found)
                if (source != null && source.isActiveAndEnabled) Add(lighting, source);
            _relighter.Update(probes);
        }

        static void Add(PrtLighting lighting, Light source)
        {
            var tint = source.useColorTemperature ? Mathf.CorrelatedColorTemperatureToRGB(source.colorTemperature) : Color.white;
            var colour = (source.color.linear * tint).ToFloat3() * (source.intensity * source.bounceIntensity);
            Float3 position = source.transform.position.ToFloat3(), forward = source.transform.forward.ToFloat3();
            if (source.type == LightType.Directional) lighting.AddSun(colour, forward);
            else if (source.type == LightType.Point) lighting.AddPoint(colour, position, source.range);
            else if (source.type == LightType.Spot) lighting.AddSpot(colour, position, source.range, forward, source.innerSpotAngle, source.spotAngle);
        }
    }
}
