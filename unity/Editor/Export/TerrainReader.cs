using System;
using System.Collections.Generic;
using System.Linq;
using UnityEngine;
using UnityEngine.Rendering;

namespace Lightkiln.Editor
{
    /// <summary>A terrain as a mesh, painted with each layer's mean colour. Trees and details are left out.</summary>
    static class TerrainReader
    {
        public static void Add(SceneData scene, Terrain terrain, MaterialReader materials)
        {
            var data = terrain.terrainData;
            var cells = data.heightmapResolution - 1;
            var heights = data.GetHeights(0, 0, cells + 1, cells + 1);
            var solid = data.GetHoles(0, 0, cells, cells);
            var step = Math.Max(cells / MostCells, 1);
            var side = cells / step + 1;

            Float3 corner = terrain.transform.position.ToFloat3(), size = data.size.ToFloat3();
            var positions = new Float3[side * side];
            var uvs = new float[2 * positions.Length];
            var indices = new List<int>();
            for (var at = 0; at < positions.Length; at++)
            {
                int x = at % side * step, z = at / side * step;
                uvs[2 * at] = (float)x / cells;
                uvs[2 * at + 1] = (float)z / cells;
                positions[at] = corner + size * new Float3(uvs[2 * at], heights[z, x], uvs[2 * at + 1]);
                if (x < cells && z < cells && solid[z, x]) indices.AddRange(new[] { at, at + side, at + side + 1, at, at + side + 1, at + 1 });
            }
            var material = new SceneMaterial
            {
                Name = terrain.name, AlbedoTexture = Paint(data, materials), CastsShadow = terrain.shadowCastingMode != ShadowCastingMode.Off
            };
            scene.AddMesh(terrain.name, material, positions, uvs, indices.ToArray(), false);
        }

        const int MostCells = 1024;
        static readonly Float3 Unpainted = Float3.All(0.5f);

        static SceneTexture Paint(TerrainData data, MaterialReader materials)
        {
            var colours = data.terrainLayers.Select(layer => layer == null ? Unpainted : materials.Read(layer.diffuseTexture)?.Mean() ?? Unpainted).ToArray();
            var side = colours.Length > 0 ? data.alphamapResolution : 1;
            var shares = colours.Length > 0 ? data.GetAlphamaps(0, 0, side, side) : null;
            var texture = new SceneTexture(side, side) { WrapU = Wrap.Clamp, WrapV = Wrap.Clamp };
            for (var at = 0; at < side * side; at++)
            {
                var colour = colours.Length > 0 ? Float3.All(0) : Unpainted;
                for (var layer = 0; layer < colours.Length; layer++) colour += colours[layer] * shares[at / side, at % side, layer];
                texture.Set(at, colour, 1);
            }
            return texture;
        }
    }
}
