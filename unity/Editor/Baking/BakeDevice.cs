using UnityEditor;
using UnityEngine;
using UnityEngine.Rendering;

namespace Lightkiln.Editor
{
    public enum Tracer { Auto, Dxr, Compute }

    /// <summary>What the two GPU bakers share: their inputs, and reading a slice back.</summary>
    public abstract class BakeDevice : IBakeDevice
    {
#if UNITY_6000_0_OR_NEWER
        public static bool SupportsDxr => SystemInfo.supportsRayTracingShaders;
#else
        public static bool SupportsDxr => SystemInfo.supportsRayTracing;
#endif

        public static bool HasGraphics => SystemInfo.graphicsDeviceType != GraphicsDeviceType.Null;

        public static void RequireGraphics()
        {
            if (!HasGraphics || !SystemInfo.supportsComputeShaders)
                throw new LightkilnException("there is no graphics device with compute shaders");
        }

        public static IBakeDevice Open(Tracer tracer, Bvh bvh)
        {
            RequireGraphics();
            if (tracer == Tracer.Dxr && !SupportsDxr)
                throw new LightkilnException("DXR is not available: it needs Direct3D 12 and a GPU that traces rays");
            if (tracer != Tracer.Compute && SupportsDxr) return new DxrDevice(bvh);
            return new ComputeDevice(bvh);
        }

        public abstract string Name { get; }

        public void Upload(ShaderInputs inputs) => Inputs.Upload(inputs, "the scene");

        public void Trace(int rows, float[] sums)
        {
            System.Array.Clear(sums, 0, sums.Length);
            var cleared = new ShaderInputs();
            cleared.SetBuffer("_Sums", sums, 4);
            Upload(cleared);
            Dispatch(rows);
            // Waiting here keeps one slice at a time on the GPU.
            Inputs.Buffers["_Sums"].GetData(sums);
        }

        public virtual void Dispose() => Inputs.Dispose();

        protected readonly GpuInputs Inputs = new GpuInputs();

        protected abstract void Dispatch(int rows);

        internal static T LoadShader<T>(string file) where T : Object
        {
            var path = "Packages/com.lightkiln.gi/Shaders/" + file;
            var shader = AssetDatabase.LoadAssetAtPath<T>(path);
            if (shader == null) throw new LightkilnException($"{path}: could not be loaded; reimport the package");
            return shader;
        }
    }
}
