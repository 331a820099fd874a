using System;
using System.Collections.Generic;
using System.Linq;

namespace Lightkiln.Editor
{
    /// <summary>Lays a scene out as the buffers of BakeScene.hlsl and BakeCompute.compute.</summary>
    public static class ScenePacker
    {
        public static ShaderInputs Pack(SceneData scene, Bvh bvh)
        {
            var inputs = new ShaderInputs();
            var cumulative = new List<float>();
            PackMaterials(inputs, scene);
            PackFaces(inputs, scene.Materials, bvh.Faces, cumulative);
            PackSky(inputs, scene.Sky, cumulative);
            PackLights(inputs, scene.Lights);
            inputs.SetBuffer("_Cumulative", cumulative.ToArray(), 1);
            return inputs;
        }

        /// <summary>Only the compute baker needs this; DXR builds its own.</summary>
        public static ShaderInputs PackTree(Bvh bvh)
        {
            var inputs = new ShaderInputs();
            var bounds = new float[8 * bvh.Nodes.Length];
            var links = new int[2 * bvh.Nodes.Length];
            for (var i = 0; i < bvh.Nodes.Length; i++)
            {
                Put(bounds, 2 * i, bvh.Nodes[i].Box.Min, 0);
                Put(bounds, 2 * i + 1, bvh.Nodes[i].Box.Max, 0);
                links[2 * i] = bvh.Nodes[i].First;
                links[2 * i + 1] = bvh.Nodes[i].Count;
            }
            inputs.SetBuffer("_NodeBounds", bounds, 4);
            inputs.SetBuffer("_NodeLinks", links, 2);
            return inputs;
        }

        internal static void Put(float[] buffer, int element, Float3 xyz, double w)
        {
            for (var axis = 0; axis < 3; axis++) buffer[4 * element + axis] = xyz[axis];
            buffer[4 * element + 3] = (float)w;
        }

        // Appends running shares from 0 to 1, one more than there are weights; returns their total.
        static double Accumulate(List<float> cumulative, double[] weights)
        {
            double total = weights.Sum(), sum = 0;
            cumulative.Add(0);
            foreach (var weight in weights) cumulative.Add(total > 0 ? (float)((sum += weight) / total) : 0);
            return total;
        }

        static void PackMaterials(ShaderInputs inputs, SceneData scene)
        {
            var textures = scene.Textures;
            var headers = new List<int>();
            var texels = new uint[textures.Sum(texture => texture.Width * texture.Height)];
            var next = 0;
            foreach (var texture in textures)
            {
                headers.AddRange(new[] { next, texture.Width, texture.Height, (int)texture.WrapU | (int)texture.WrapV << 2 });
                var words = new uint[texture.Rgba.Length / 4];
                Buffer.BlockCopy(texture.Rgba, 0, words, 0, texture.Rgba.Length);
                words.CopyTo(texels, next);
                next += words.Length;
            }
            inputs.SetBuffer("_Textures", headers.ToArray(), 4);
            inputs.SetBuffer("_Texels", texels, 1);
            inputs.SetBuffer("_Materials", scene.Materials.SelectMany(m => new[]
            {
                m.Albedo.x, m.Albedo.y, m.Albedo.z, m.Alpha,
                m.Emission.x, m.Emission.y, m.Emission.z, m.DoubleSided ? 1 : 0,
                textures.IndexOf(m.AlbedoTexture), textures.IndexOf(m.EmissionTexture), (int)m.AlphaMode, m.Cutoff,
                m.CastsShadow ? 1 : 0, 0, 0, 0
            }).ToArray(), 4);
            inputs.Integers["_SeeThrough"] = scene.Materials.Any(m => m.AlphaMode != AlphaMode.Opaque || !m.CastsShadow) ? 1 : 0;
        }

        static void PackFaces(ShaderInputs inputs, List<SceneMaterial> materials, Face[] faces, List<float> cumulative)
        {
            var indices = Enumerable.Range(0, materials.Count).ToDictionary(i => materials[i]);
            var power = materials.ToDictionary(m => m, m => (double)(m.Emission * (m.EmissionTexture?.Mean() ?? Float3.All(1))).Sum);
            var emitters = Enumerable.Range(0, faces.Length).Where(i => power[faces[i].Mesh.Material] > 0).ToArray();
            var total = Accumulate(cumulative, emitters.Select(i => power[faces[i].Mesh.Material] * faces[i].Area).ToArray());

            float[] corners = new float[12 * faces.Length], uvs = new float[6 * faces.Length];
            for (var i = 0; i < faces.Length; i++)
            {
                var face = faces[i];
                Put(corners, 3 * i, face.A, indices[face.Mesh.Material]);
                Put(corners, 3 * i + 1, face.B, total > 0 ? power[face.Mesh.Material] / total : 0);
                Put(corners, 3 * i + 2, face.C, face.Offset);
                for (var k = 0; k < 6; k++) uvs[6 * i + k] = face.Mesh.Uvs[2 * face.Mesh.Indices[face.FirstIndex + k / 2] + k % 2];
            }
            inputs.SetBuffer("_Corners", corners, 4);
            inputs.SetBuffer("_Uvs", uvs, 2);
            inputs.SetBuffer("_Emitters", emitters, 1);
            inputs.Integers["_EmitterCount"] = emitters.Length;
        }

        static void PackSky(ShaderInputs inputs, FloatImage sky, List<float> cumulative)
        {
            inputs.Integers["_SkyCumulative"] = cumulative.Count;
            var rows = new double[sky.Height];
            for (var y = 0; y < sky.Height; y++)
            {
                var solidAngle = (Math.Cos(Math.PI * y / sky.Height) - Math.Cos(Math.PI * (y + 1) / sky.Height)) * 2 * Math.PI / sky.Width;
                var row = Enumerable.Range(y * sky.Width, sky.Width).Select(at => (double)sky.Pixels[at].Sum);
                rows[y] = solidAngle * Accumulate(cumulative, row.ToArray());
            }
            var total = Accumulate(cumulative, rows);
            // Scattered rays already sample an even sky perfectly; shadow rays would only cost time.
            var sampled = !sky.IsOneColour;
            var texels = new float[4 * sky.Pixels.Length];
            for (var at = 0; at < sky.Pixels.Length; at++) Put(texels, at, sky.Pixels[at], sampled ? sky.Pixels[at].Sum / total : 0);
            inputs.SetBuffer("_Sky", texels, 4);
            inputs.Integers["_SkyWidth"] = sky.Width;
            inputs.Integers["_SkyHeight"] = sky.Height;
            inputs.Integers["_SkyIsSampled"] = sampled ? 1 : 0;
        }

        static void PackLights(ShaderInputs inputs, List<SceneLight> lights)
        {
            var ordered = lights.OrderBy(light => light.Kind).ToArray();
            var table = new float[12 * ordered.Length];
            for (var i = 0; i < ordered.Length; i++)
            {
                var light = ordered[i];
                var spot = light.Kind == LightKind.Spot;
                var coneScale = spot ? 1 / Math.Max(Math.Cos(light.InnerRadians) - Math.Cos(light.OuterRadians), 1e-3) : 0;
                Put(table, 3 * i, light.Intensity, light.Range);
                Put(table, 3 * i + 1, light.Position, coneScale);
                Put(table, 3 * i + 2, light.Direction.Unit, spot ? -Math.Cos(light.OuterRadians) * coneScale : 1);
            }
            inputs.SetBuffer("_Lights", table, 4);
            inputs.Integers["_LightCount"] = ordered.Length;
            inputs.Integers["_DirectionalCount"] = lights.Count(light => light.Kind == LightKind.Directional);
        }
    }
}
