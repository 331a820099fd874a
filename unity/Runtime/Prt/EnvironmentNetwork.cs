using UnityEngine;

namespace Lightkiln
{
    /// <summary>Gives a network from <c>lightkiln envmap</c> to every material that includes EnvironmentNetwork.hlsl.</summary>
    [ExecuteAlways, AddComponentMenu("Lightkiln/Environment Network")]
    public sealed class EnvironmentNetwork : MonoBehaviour
    {
        [Tooltip("The weight file, named .bytes.")]
        public TextAsset weights;
        [Tooltip("Degrees about Y, as on the Skybox/Panoramic material.")]
        public float rotation;
        [Min(0)] public float exposure = 1;

        static readonly int Turn = Shader.PropertyToID("_LightkilnEnvironmentTurn");

        TextAsset _loaded;
        bool _usable;

        void LateUpdate()
        {
            if (_loaded != weights) Load();
            var angle = rotation * System.Math.PI / 180;
            Shader.SetGlobalVector(Turn, new Vector4((float)System.Math.Cos(angle), (float)System.Math.Sin(angle), exposure, _usable ? 1 : 0));
        }

        void OnDisable()
        {
            _loaded = null;
            _usable = false;
            Shader.SetGlobalVector(Turn, new Vector4(0, 0, 0, 0));
        }

        void Load()
        {
            _loaded = weights;
            _usable = false;
            if (weights == null) return;
            try
            {
                var numbers = EnvironmentLayers.Pack(new WeightFile(weights.bytes, weights.name));
                var rows = new Vector4[EnvironmentLayers.Rows];
                for (var i = 0; i < rows.Length; i++) rows[i] = new Vector4(numbers[4 * i], numbers[4 * i + 1], numbers[4 * i + 2], numbers[4 * i + 3]);
                Shader.SetGlobalVectorArray("_LightkilnEnvironmentLayers", rows);
                _usable = true;
            }
            catch (LightkilnException error)
            {
                Debug.LogError($"Lightkiln: {error.Message}");
            }
        }
    }
}
