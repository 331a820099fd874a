using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text;

namespace Lightkiln.Editor
{
    /// <summary>
    /// Writes a scene as GLB. X is mirrored, which Unity's importers and <c>--axes unity</c> undo.
    /// The same scene gives the same bytes.
    /// </summary>
    public sealed class GltfWriter
    {
        public static void Write(SceneData scene, string path)
        {
            var gltf = new GltfWriter(scene);
            var json = gltf.Document().ToString();
            var text = Encoding.ASCII.GetBytes(json.PadRight((json.Length + 3) / 4 * 4));
            var total = 28 + text.Length + gltf._length;
            if (total > uint.MaxValue) throw new LightkilnException($"{path}: the scene needs {total >> 20} MiB; GLB holds 4096");
            AtomicFile.Write(path, writer =>
            {
                foreach (var word in new[] { Tag("glTF"), 2u, (uint)total, (uint)text.Length, Tag("JSON") }) writer.Write(word);
                writer.Write(text);
                writer.Write((uint)gltf._length);
                writer.Write(Tag("BIN\0"));
                foreach (var block in gltf._blocks) writer.Write(block);
            });
        }

        const int Floats = 5126, Integers = 5125;
        const string PunctualLights = "KHR_lights_punctual", EmissiveStrength = "KHR_materials_emissive_strength";
        static readonly int[] WrapCodes = { 10497, 33071, 33648 };

        readonly SceneData _scene;
        readonly List<SceneMaterial> _materials;
        readonly List<SceneTexture> _textures;
        readonly List<JsonObject> _views = new List<JsonObject>(), _accessors = new List<JsonObject>();
        readonly List<byte[]> _blocks = new List<byte[]>();
        long _length;

        GltfWriter(SceneData scene)
        {
            _scene = scene;
            _materials = scene.Materials;
            _textures = scene.Textures;
        }

        static uint Tag(string letters) => BitConverter.ToUInt32(Encoding.ASCII.GetBytes(letters), 0);
        static Float3 Mirror(Float3 v) => new Float3(-v.x, v.y, v.z);
        static JsonObject One(string name, object value) => new JsonObject { [name] = value };

        JsonObject Document()
        {
            var nodes = _scene.Meshes.Select((mesh, i) => new JsonObject { ["name"] = mesh.Name, ["mesh"] = i })
                .Concat(_scene.Lights.Select(LightNode)).Concat(_scene.Cameras.Select(CameraNode)).ToList();
            return new JsonObject
            {
                ["asset"] = new JsonObject { ["version"] = "2.0", ["generator"] = "Lightkiln for Unity" },
                ["extensionsUsed"] = new[] { PunctualLights, EmissiveStrength },
                ["extensions"] = _scene.Lights.Count == 0 ? null : One(PunctualLights, One("lights", _scene.Lights.Select(Light).ToList())),
                ["scene"] = 0,
                ["scenes"] = new[] { One("nodes", Enumerable.Range(0, nodes.Count).ToList()) },
                ["nodes"] = nodes,
                ["cameras"] = _scene.Cameras.Select(Camera).ToList(),
                ["meshes"] = _scene.Meshes.Select(Mesh).ToList(),
                ["materials"] = _materials.Select(Material).ToList(),
                ["textures"] = _textures.Select((_, i) => new JsonObject { ["source"] = i, ["sampler"] = i }).ToList(),
                ["samplers"] = _textures.Select(t => new JsonObject { ["wrapS"] = WrapCodes[(int)t.WrapU], ["wrapT"] = WrapCodes[(int)t.WrapV] }).ToList(),
                ["images"] = _textures.Select(t => new JsonObject { ["bufferView"] = View(Png.Encode(t)), ["mimeType"] = "image/png" }).ToList(),
                ["accessors"] = _accessors,
                ["bufferViews"] = _views,
                ["buffers"] = new[] { One("byteLength", _length) }
            };
        }

        int View(Array data)
        {
            var bytes = Buffer.ByteLength(data);
            var block = new byte[(bytes + 3) / 4 * 4];
            Buffer.BlockCopy(data, 0, block, 0, bytes);
            _views.Add(new JsonObject { ["buffer"] = 0, ["byteOffset"] = _length, ["byteLength"] = bytes });
            _blocks.Add(block);
            _length += block.Length;
            return _views.Count - 1;
        }

        int Accessor(Array data, int component, int width, Box? bounds = null)
        {
            _accessors.Add(new JsonObject
            {
                ["bufferView"] = View(data), ["componentType"] = component, ["count"] = data.Length / width,
                ["type"] = width == 1 ? "SCALAR" : "VEC" + width, ["min"] = bounds?.Min, ["max"] = bounds?.Max
            });
            return _accessors.Count - 1;
        }

        JsonObject Mesh(SceneMesh mesh)
        {
            var positions = new float[3 * mesh.Positions.Length];
            for (var i = 0; i < positions.Length; i++) positions[i] = Mirror(mesh.Positions[i / 3])[i % 3];
            var attributes = One("POSITION", Accessor(positions, Floats, 3, Box.Around(mesh.Positions.Select(Mirror))));
            // glTF's v runs down the image.
            if ((mesh.Material.AlbedoTexture ?? mesh.Material.EmissionTexture) != null)
                attributes["TEXCOORD_0"] = Accessor(mesh.Uvs.Select((value, i) => i % 2 == 0 ? value : 1 - value).ToArray(), Floats, 2);
            // Mirroring turns a triangle over; reversing its corners turns it back.
            var indices = mesh.Indices.Select((_, i) => mesh.Indices[i + 2 - 2 * (i % 3)]).ToArray();
            return One("primitives", new[]
            {
                new JsonObject
                {
                    ["attributes"] = attributes, ["indices"] = Accessor(indices, Integers, 1), ["material"] = _materials.IndexOf(mesh.Material)
                }
            });
        }

        JsonObject Texture(SceneTexture texture) => texture == null ? null : One("index", _textures.IndexOf(texture));

        JsonObject Material(SceneMaterial material)
        {
            var strength = Math.Max(material.Emission.Largest, 1);
            return new JsonObject
            {
                ["name"] = material.Name,
                ["pbrMetallicRoughness"] = new JsonObject
                {
                    ["baseColorFactor"] = new[] { material.Albedo.x, material.Albedo.y, material.Albedo.z, material.Alpha },
                    ["baseColorTexture"] = Texture(material.AlbedoTexture),
                    ["metallicFactor"] = 0
                },
                ["emissiveFactor"] = material.Emission * (1 / strength),
                ["emissiveTexture"] = Texture(material.EmissionTexture),
                ["extensions"] = strength > 1 ? One(EmissiveStrength, One("emissiveStrength", strength)) : null,
                ["alphaMode"] = material.AlphaMode.ToString().ToUpperInvariant(),
                ["alphaCutoff"] = material.AlphaMode == AlphaMode.Mask ? (object)material.Cutoff : null,
                ["doubleSided"] = material.DoubleSided,
                ["extras"] = material.CastsShadow ? null : One("castsShadow", false)
            };
        }

        static JsonObject Light(SceneLight light)
        {
            var strength = light.Intensity.Largest;
            var cone = new JsonObject { ["innerConeAngle"] = light.InnerRadians, ["outerConeAngle"] = light.OuterRadians };
            return new JsonObject
            {
                ["type"] = light.Kind.ToString().ToLowerInvariant(),
                ["color"] = light.Intensity * (strength > 0 ? 1 / strength : 0),
                ["intensity"] = strength,
                ["range"] = light.Kind != LightKind.Directional && light.Range > 0 ? (object)light.Range : null,
                ["spot"] = light.Kind == LightKind.Spot ? cone : null
            };
        }

        static JsonObject Camera(SceneCamera camera)
        {
            var half = camera.orthographicHeight / 2;
            var kind = half > 0 ? "orthographic" : "perspective";
            var lens = half > 0
                ? new JsonObject { ["xmag"] = half * 16 / 9, ["ymag"] = half, ["znear"] = 0, ["zfar"] = 1e5 }
                : new JsonObject { ["yfov"] = camera.verticalDegrees * Math.PI / 180, ["znear"] = 0.01 };
            return new JsonObject { ["name"] = camera.name, ["type"] = kind, [kind] = lens };
        }

        static JsonObject LightNode(SceneLight light, int index)
        {
            var anyUp = Math.Abs(light.Direction.Unit.y) < 0.9f ? new Float3(0, 1, 0) : new Float3(1, 0, 0);
            var node = Node(light.Name, light.Position, light.Direction, anyUp);
            node["extensions"] = One(PunctualLights, One("light", index));
            return node;
        }

        static JsonObject CameraNode(SceneCamera camera, int index)
        {
            var node = Node(camera.name, camera.position, camera.forward, camera.up);
            node["camera"] = index;
            return node;
        }

        // glTF's lights and cameras look along their own -Z.
        static JsonObject Node(string name, Float3 position, Float3 forward, Float3 up)
        {
            var back = -Mirror(forward).Unit;
            var right = Float3.Cross(Mirror(up), back).Unit;
            var columns = new[] { right, Float3.Cross(back, right), back, Mirror(position) };
            var matrix = columns.SelectMany((c, i) => new[] { c.x, c.y, c.z, i == 3 ? 1 : 0 }).ToArray();
            return new JsonObject { ["name"] = name, ["matrix"] = matrix };
        }
    }
}
