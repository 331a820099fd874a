using System;
using System.Collections.Generic;
using System.Linq;
using UnityEditor;
using UnityEngine;
using UnityEngine.Rendering;
using UnityEngine.Rendering.Universal;
using UnityEngine.SceneManagement;

namespace Lightkiln.Editor
{
    /// <summary>Reads the open scenes, in hierarchy order. Needs no graphics device.</summary>
    public sealed class SceneReader
    {
        /// <summary>What cannot be carried over is described in <paramref name="notes"/>.</summary>
        public static SceneData Read(ICollection<string> notes)
        {
            var reader = new SceneReader(notes);
            var coarser = new HashSet<Renderer>(Active<LODGroup>().Select(group => group.GetLODs()).Where(levels => levels.Length > 0)
                .SelectMany(levels => levels.SelectMany(level => level.renderers).Except(levels[0].renderers)));
            var drawn = Active<Renderer>().Where(r => r.enabled && !coarser.Contains(r) && (r is MeshRenderer || r is SkinnedMeshRenderer)).ToList();
            foreach (var renderer in Still(drawn, notes)) reader.AddRenderer(renderer);
            foreach (var terrain in Active<Terrain>().Where(t => t.enabled && t.terrainData != null))
                TerrainReader.Add(reader._scene, terrain, reader._materials);
            foreach (var light in Active<Light>().Where(l => l.enabled && l.intensity > 0)) reader.AddLight(light);
            reader._scene.Cameras.AddRange(Cameras().Select(Describe));
            reader._scene.Sky = SkyReader.Read(notes);
            if (reader._scene.Meshes.Count == 0) throw new LightkilnException("the scene has no active mesh or terrain");
            return reader._scene;
        }

        /// <summary>As <see cref="Read"/>, with its notes in the console.</summary>
        public static SceneData ReadAndWarn()
        {
            var notes = new List<string>();
            var scene = Read(notes);
            foreach (var note in notes) Debug.LogWarning($"Lightkiln: {note}");
            return scene;
        }

        public static IEnumerable<T> Active<T>() where T : Component
            => Enumerable.Range(0, SceneManager.sceneCount).Select(SceneManager.GetSceneAt).Where(scene => scene.isLoaded)
                .SelectMany(scene => scene.GetRootGameObjects()).Where(root => root.activeInHierarchy)
                .SelectMany(root => root.GetComponentsInChildren<T>());

        /// <summary>Disabled cameras count, so that one can mark a viewpoint; overlays do not.</summary>
        public static IEnumerable<Camera> Cameras() => Active<Camera>().Where(camera =>
        {
            var universal = camera.GetComponent<UniversalAdditionalCameraData>();
            return universal == null || universal.renderType == CameraRenderType.Base;
        });

        readonly SceneData _scene = new SceneData();
        readonly ICollection<string> _notes;
        readonly MaterialReader _materials;

        SceneReader(ICollection<string> notes)
        {
            _notes = notes;
            _materials = new MaterialReader(notes);
        }

        // What moves must not leave its shadow in the bake. Contribute GI says so best, then any static flag.
        static List<Renderer> Still(List<Renderer> drawn, ICollection<string> notes)
        {
            var still = drawn.Where(r => (GameObjectUtility.GetStaticEditorFlags(r.gameObject) & StaticEditorFlags.ContributeGI) != 0).ToList();
            if (still.Count == 0) still = drawn.Where(r => GameObjectUtility.GetStaticEditorFlags(r.gameObject) != 0).ToList();
            if (still.Count == 0)
            {
                if (drawn.Count > 0) notes.Add("no renderer is marked Static, so all are baked; tick Static on the level to leave out what moves");
                return drawn;
            }
            var moving = drawn.Except(still).Select(r => r.name).ToList();
            if (moving.Count > 0)
                notes.Add($"{moving.Count} of {drawn.Count} renderers are left out as moving ({string.Join(", ", moving.Take(5))}); " +
                          "tick Static > Contribute GI on any that should block and bounce light");
            return still;
        }

        static SceneCamera Describe(Camera camera) => new SceneCamera
        {
            name = camera.name,
            position = camera.transform.position.ToFloat3(),
            forward = camera.transform.forward.ToFloat3(),
            up = camera.transform.up.ToFloat3(),
            verticalDegrees = camera.fieldOfView,
            orthographicHeight = camera.orthographic ? 2 * camera.orthographicSize : 0
        };

        void AddRenderer(Renderer renderer)
        {
            var filter = renderer.GetComponent<MeshFilter>();
            var skinned = renderer as SkinnedMeshRenderer;
            if (renderer is MeshRenderer && filter != null && filter.sharedMesh != null) AddMesh(renderer, filter.sharedMesh);
            if (skinned == null || skinned.sharedMesh == null) return;
            var posed = new Mesh();
            skinned.BakeMesh(posed, true);
            AddMesh(renderer, posed);
            UnityEngine.Object.DestroyImmediate(posed);
        }

        void AddMesh(Renderer renderer, Mesh mesh)
        {
            var toWorld = renderer.transform.localToWorldMatrix;
            var positions = mesh.vertices.Select(vertex => toWorld.MultiplyPoint3x4(vertex).ToFloat3()).ToArray();
            if (positions.Length == 0) _notes.Add($"{renderer.name}: its mesh has no readable vertices; leave Play mode to bake it");
            var uvs = mesh.uv;
            var materials = renderer.sharedMaterials;
            for (var part = 0; part < Math.Min(mesh.subMeshCount, materials.Length) && positions.Length > 0; part++)
            {
                if (materials[part] == null || mesh.GetTopology(part) != MeshTopology.Triangles) continue;
                var material = _materials.Read(materials[part]);
                _scene.AddMesh(renderer.name, renderer.shadowCastingMode == ShadowCastingMode.Off ? material.Shadowless : material, positions,
                    MaterialReader.Tiled(materials[part], uvs), mesh.GetTriangles(part), toWorld.determinant < 0);
            }
        }

        void AddLight(Light light)
        {
            if (!Enum.TryParse(light.type.ToString(), out LightKind kind))
            {
                _notes.Add($"{light.name}: a light of type {light.type} is left out; use an emissive mesh");
                return;
            }
            var tint = light.useColorTemperature ? Mathf.CorrelatedColorTemperatureToRGB(light.colorTemperature) : Color.white;
            _scene.Lights.Add(new SceneLight
            {
                Name = light.name,
                Kind = kind,
                Colour = (light.color.linear * tint).ToFloat3() * light.intensity,
                Position = light.transform.position.ToFloat3(),
                Direction = light.transform.forward.ToFloat3(),
                Range = light.range,
                InnerDegrees = light.innerSpotAngle,
                OuterDegrees = light.spotAngle
            });
        }
    }
}
