using System;
using System.Collections.Generic;
using System.Linq;

namespace Lightkiln.Editor
{
    public enum AlphaMode { Opaque, Mask, Blend }
    public enum LightKind { Directional, Point, Spot }

    /// <summary>A Lambertian surface. Colours are linear.</summary>
    public sealed class SceneMaterial
    {
        public string Name = "";
        public Float3 Albedo = Float3.All(1), Emission;
        public SceneTexture AlbedoTexture, EmissionTexture;
        public AlphaMode AlphaMode;
        public float Alpha = 1, Cutoff = 0.5f;
        public bool DoubleSided;
        /// <summary>False lets directional, point and spot lights through, as Cast Shadows Off does.</summary>
        public bool CastsShadow = true;

        internal SceneMaterial Shadowless
        {
            get
            {
                _shadowless = _shadowless ?? (SceneMaterial)MemberwiseClone();
                _shadowless.CastsShadow = false;
                return _shadowless;
            }
        }

        SceneMaterial _shadowless;
    }

    public sealed class SceneLight
    {
        public string Name = "";
        public LightKind Kind;
        /// <summary>Linear colour times intensity, as URP has it.</summary>
        public Float3 Colour;
        public Float3 Position, Direction = new Float3(0, 0, 1);
        public float Range, InnerDegrees, OuterDegrees;

        /// <summary>URP leaves the 1/π out of its diffuse term, so its lights are π times their number.</summary>
        public Float3 Intensity => Colour * (float)Math.PI;

        // Unity's angles span the whole cone; these run from its axis. The inner must be the smaller.
        public double OuterRadians => Math.Max(OuterDegrees * Math.PI / 360, 2e-3);
        public double InnerRadians => Math.Min(InnerDegrees * Math.PI / 360, OuterRadians - 1e-3);
    }

    /// <summary>Also a part of <see cref="Job"/>, whose JSON has these names.</summary>
    [Serializable]
    public sealed class SceneCamera
    {
        public string name = "";
        public Float3 position, forward, up;
        public float verticalDegrees;
        /// <summary>0 for a perspective camera.</summary>
        public float orthographicHeight;
    }

    /// <summary>World-space triangles of one material. Cross(b - a, c - a) points to the front.</summary>
    public sealed class SceneMesh
    {
        public string Name;
        public SceneMaterial Material;
        public Float3[] Positions;
        /// <summary>u and v for each position; v runs up.</summary>
        public float[] Uvs;
        public int[] Indices;
    }

    /// <summary>What light transport needs of a scene, in Unity's axes and conventions.</summary>
    public sealed class SceneData
    {
        public readonly List<SceneMesh> Meshes = new List<SceneMesh>();
        public readonly List<SceneLight> Lights = new List<SceneLight>();
        public readonly List<SceneCamera> Cameras = new List<SceneCamera>();
        public FloatImage Sky = new FloatImage(1, 1);

        public List<SceneMaterial> Materials => Meshes.Select(mesh => mesh.Material).Distinct().ToList();

        public List<SceneTexture> Textures
            => Materials.SelectMany(m => new[] { m.AlbedoTexture, m.EmissionTexture }).Where(t => t != null).Distinct().ToList();

        /// <summary>
        /// Keeps the triangles that have area, and the vertices that those use. Unity draws the other
        /// side of a <paramref name="mirrored"/> transform's triangles, so their winding is reversed.
        /// </summary>
        public void AddMesh(string name, SceneMaterial material, Float3[] positions, float[] uvs, int[] indices, bool mirrored)
        {
            var renumbered = new Dictionary<int, int>();
            var used = new List<int>();
            var kept = new List<int>();
            for (var first = 0; first + 2 < indices.Length; first += 3)
            {
                var a = positions[indices[first]];
                var cross = Float3.Cross(positions[indices[first + 1]] - a, positions[indices[first + 2]] - a);
                if (!cross.IsFinite || cross.Length < 1e-18f) continue;
                for (var corner = 0; corner < 3; corner++)
                {
                    var index = indices[first + (mirrored ? 2 - corner : corner)];
                    if (!renumbered.ContainsKey(index))
                    {
                        renumbered[index] = used.Count;
                        used.Add(index);
                    }
                    kept.Add(renumbered[index]);
                }
            }
            if (kept.Count == 0) return;
            var keptUvs = new float[2 * used.Count];
            for (var i = 0; i < keptUvs.Length && uvs.Length > 0; i++)
            {
                var value = uvs[2 * used[i / 2] + i % 2];
                keptUvs[i] = Math.Abs(value) < 1e9f ? value : 0;
            }
            Meshes.Add(new SceneMesh
            {
                Name = name, Material = material, Indices = kept.ToArray(),
                Positions = used.Select(index => positions[index]).ToArray(), Uvs = keptUvs
            });
        }
    }
}
