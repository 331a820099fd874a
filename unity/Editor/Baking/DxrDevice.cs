using System.Linq;
using UnityEngine;
using UnityEngine.Rendering;
#if !UNITY_6000_0_OR_NEWER
using UnityEngine.Experimental.Rendering;
#endif

namespace Lightkiln.Editor
{
    /// <summary>Traces one mesh of every face, so that a primitive's index is the integrator's face.</summary>
    sealed class DxrDevice : BakeDevice
    {
        public DxrDevice(Bvh bvh)
        {
            _material = CoreUtils.CreateEngineMaterial(LoadShader<Shader>("BakeClosestHit.shader"));
            _mesh = new Mesh { hideFlags = HideFlags.HideAndDontSave, indexFormat = IndexFormat.UInt32 };
            _mesh.vertices = bvh.Faces.SelectMany(face => new[] { face.A.ToVector3(), face.B.ToVector3(), face.C.ToVector3() }).ToArray();
            _mesh.triangles = Enumerable.Range(0, 3 * bvh.Faces.Length).ToArray();

            // 2022.3 can add only renderers to a structure, not bare meshes.
            _holder = new GameObject("Lightkiln bake") { hideFlags = HideFlags.HideAndDontSave };
            _holder.AddComponent<MeshFilter>().sharedMesh = _mesh;
            var renderer = _holder.AddComponent<MeshRenderer>();
            renderer.sharedMaterial = _material;
            _structure.AddInstance(renderer, new[] { RayTracingSubMeshFlags.Enabled | RayTracingSubMeshFlags.ClosestHitOnly }, false);
            _structure.Build();
        }

        public override string Name => "dxr";

        public override void Dispose()
        {
            base.Dispose();
            _structure.Dispose();
            foreach (var owned in new Object[] { _holder, _mesh, _material }) Object.DestroyImmediate(owned);
        }

        protected override void Dispatch(int rows)
        {
            foreach (var pair in Inputs.Uniforms.Integers) _shader.SetInt(pair.Key, pair.Value);
            foreach (var pair in Inputs.Buffers) _shader.SetBuffer(pair.Key, pair.Value);
            _shader.SetAccelerationStructure("_Structure", _structure);
            _shader.SetShaderPass("LightkilnBake");
            _shader.Dispatch("Bake", rows, 1, 1);
        }

        readonly RayTracingShader _shader = LoadShader<RayTracingShader>("BakeRayTracing.raytrace");
        readonly RayTracingAccelerationStructure _structure = new RayTracingAccelerationStructure();
        readonly GameObject _holder;
        readonly Mesh _mesh;
        readonly Material _material;
    }
}
