using System;
using System.Collections.Generic;
using System.Linq;
using UnityEngine;
using UnityEngine.Rendering;

namespace Lightkiln.Editor
{
    /// <summary>Baked probes as one mesh of small coloured balls; a sample of them if there are many.</summary>
    sealed class ProbePreview : IDisposable
    {
        public ProbePreview(BakeData probes, ProbeView view, float radius)
        {
            var normals = Enumerable.Range(0, (Rings + 1) * Segments).Select(Normal).ToArray();
            var vertices = new List<Vector3>();
            var colours = new List<Color>();
            var triangles = new List<int>();
            for (var place = 0.0; place < probes.Count; place += Math.Max((double)probes.Count / MostShown, 1))
            {
                var probe = (int)place;
                var terms = Harmonics.ToUnity(probes.Values, 12 * probe);
                for (var at = 0; at < Rings * Segments; at++)
                {
                    int here = vertices.Count + at, beside = here - at % Segments + (at + 1) % Segments;
                    triangles.AddRange(new[] { here, beside, here + Segments, beside, beside + Segments, here + Segments });
                }
                foreach (var normal in normals)
                {
                    var colour = Harmonics.Show(terms, normal, view);
                    vertices.Add((probes.Positions[probe] + normal * radius).ToVector3());
                    colours.Add(new Color(colour.x, colour.y, colour.z));
                }
            }
            _mesh.vertices = vertices.ToArray();
            _mesh.colors = colours.ToArray();
            _mesh.triangles = triangles.ToArray();
        }

        public void Draw()
        {
            if (_material.SetPass(0)) Graphics.DrawMeshNow(_mesh, Matrix4x4.identity);
        }

        public void Dispose()
        {
            CoreUtils.Destroy(_mesh);
            CoreUtils.Destroy(_material);
        }

        const int Rings = 5, Segments = 8, MostShown = 5000;

        readonly Mesh _mesh = new Mesh { hideFlags = HideFlags.HideAndDontSave, indexFormat = IndexFormat.UInt32 };
        readonly Material _material = CoreUtils.CreateEngineMaterial(Shader.Find("Hidden/Internal-Colored"));

        static Float3 Normal(int vertex)
        {
            double polar = Math.PI * (vertex / Segments) / Rings, around = 2 * Math.PI * (vertex % Segments) / Segments;
            return new Float3((float)(Math.Sin(polar) * Math.Cos(around)), (float)Math.Cos(polar), (float)(Math.Sin(polar) * Math.Sin(around)));
        }
    }
}
