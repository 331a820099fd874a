using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using UnityEditor;
using UnityEngine;

namespace Lightkiln.Editor
{
    /// <summary>Reads materials by the property names of URP's shaders, each one once.</summary>
    sealed class MaterialReader
    {
        public MaterialReader(ICollection<string> notes) => _notes = notes;

        public SceneMaterial Read(Material material)
        {
            if (_materials.TryGetValue(material, out var known)) return known;
            var colourName = FirstOf(material, "_BaseColor", "_Color");
            var mapName = FirstOf(material, "_BaseMap", "_MainTex");
            if (colourName == null && mapName == null) _notes.Add($"{material.name}: has no _BaseColor or _BaseMap; it is baked as grey");
            var colour = (colourName == null ? new Color(0.7f, 0.7f, 0.7f) : material.GetColor(colourName)).linear;
            var glows = material.IsKeywordEnabled("_EMISSION") && material.HasProperty("_EmissionColor");
            return _materials[material] = new SceneMaterial
            {
                Name = material.name,
                Albedo = Float3.Max(Float3.Min(colour.ToFloat3(), Float3.All(1)), Float3.All(0)),
                Alpha = Math.Max(Math.Min(colour.a, 1), 0),
                AlbedoTexture = mapName == null ? null : Read(material.GetTexture(mapName)),
                // An HDR colour is stored as the shader gets it, already linear.
                Emission = glows ? Float3.Max(material.GetColor("_EmissionColor").ToFloat3(), Float3.All(0)) : Float3.All(0),
                EmissionTexture = glows && material.HasProperty("_EmissionMap") ? Read(material.GetTexture("_EmissionMap")) : null,
                AlphaMode = Number(material, "_Surface", 0) > 0 ? AlphaMode.Blend : Number(material, "_AlphaClip", 0) > 0 ? AlphaMode.Mask : AlphaMode.Opaque,
                Cutoff = Number(material, "_Cutoff", 0.5f),
                DoubleSided = Number(material, "_Cull", 2) == 0
            };
        }

        /// <summary>Null if there is no texture, or if it cannot be read.</summary>
        public SceneTexture Read(Texture texture)
        {
            var flat = texture as Texture2D;
            if (flat == null) return null;
            if (_textures.TryGetValue(flat, out var known)) return known;
            var pixels = (FromFile(flat) ?? FromImportedData(flat))?.Shrunk(LongestSide);
            if (pixels == null) _notes.Add($"{flat.name}: its pixels cannot be read, so it is baked as white; save it as PNG");
            else
            {
                pixels.WrapU = WrapOf(flat.wrapModeU);
                pixels.WrapV = WrapOf(flat.wrapModeV);
            }
            return _textures[flat] = pixels;
        }

        /// <summary>URP applies the base map's tiling to every map.</summary>
        public static float[] Tiled(Material material, Vector2[] uvs)
        {
            var name = FirstOf(material, "_BaseMap", "_MainTex");
            if (name == null) return uvs.SelectMany(uv => new[] { uv.x, uv.y }).ToArray();
            Vector2 scale = material.GetTextureScale(name), offset = material.GetTextureOffset(name);
            return uvs.SelectMany(uv => new[] { uv.x * scale.x + offset.x, uv.y * scale.y + offset.y }).ToArray();
        }

        // Bounced light shows no finer detail, and every texture must fit in one GPU buffer.
        const int LongestSide = 512;

        readonly ICollection<string> _notes;
        readonly Dictionary<Material, SceneMaterial> _materials = new Dictionary<Material, SceneMaterial>();
        readonly Dictionary<Texture2D, SceneTexture> _textures = new Dictionary<Texture2D, SceneTexture>();

        static string FirstOf(Material material, params string[] names) => names.FirstOrDefault(name => material.HasProperty(name));
        static float Number(Material material, string name, float otherwise) => material.HasProperty(name) ? material.GetFloat(name) : otherwise;

        static Wrap WrapOf(TextureWrapMode mode)
            => mode == TextureWrapMode.Repeat ? Wrap.Repeat : mode == TextureWrapMode.Clamp ? Wrap.Clamp : Wrap.Mirror;

        // The source file is the same on every machine; imported data depends on the build target.
        static SceneTexture FromFile(Texture2D texture)
        {
            var path = AssetDatabase.GetAssetPath(texture);
            if (!new[] { ".png", ".jpg", ".jpeg" }.Contains(Path.GetExtension(path).ToLowerInvariant()) || !File.Exists(path)) return null;
            return Decode(() => new Texture2D(2, 2, TextureFormat.RGBA32, false), copy => copy.LoadImage(File.ReadAllBytes(path)));
        }

        // Unlike GetPixels32, this does not ask for Read/Write to be ticked.
        static SceneTexture FromImportedData(Texture2D texture)
            => Decode(() => new Texture2D(texture.width, texture.height, texture.format, texture.mipmapCount, false), copy =>
            {
                copy.LoadRawTextureData(texture.GetRawTextureData());
                return true;
            });

        static SceneTexture Decode(Func<Texture2D> create, Func<Texture2D, bool> fill)
        {
            Texture2D copy = null;
            try
            {
                if (!fill(copy = create())) return null;
                var result = new SceneTexture(copy.width, copy.height);
                var at = 0;
                foreach (var pixel in copy.GetPixels32())
                {
                    result.Rgba[at++] = pixel.r;
                    result.Rgba[at++] = pixel.g;
                    result.Rgba[at++] = pixel.b;
                    result.Rgba[at++] = pixel.a;
                }
                return at > 0 ? result : null;
            }
            catch (Exception error) when (error is UnityException || error is ArgumentException)
            {
                return null;
            }
            finally
            {
                if (copy != null) UnityEngine.Object.DestroyImmediate(copy);
            }
        }
    }
}
