using System;

namespace Lightkiln.Editor
{
    public static class GpuBake
    {
        /// <summary>Fills the values of <paramref name="data"/>, and returns the name of the tracer used.</summary>
        public static string Run(SceneData scene, Bvh bvh, BakeData data, BakeOptions options, Tracer tracer, Action<float> progress, out float[] variance)
        {
            if (tracer == Tracer.Auto && BakeDevice.SupportsDxr && !Works(Tracer.Dxr))
            {
                UnityEngine.Debug.LogWarning("Lightkiln: DXR gave wrong light on a test scene; baking with the compute shader.");
                tracer = Tracer.Compute;
            }
            using (var device = BakeDevice.Open(tracer, bvh))
            {
                variance = Baker.Bake(device, scene, bvh, data, options, progress);
                return device.Name;
            }
        }

        /// <summary>Throws unless the tracer reproduces <see cref="KnownLight"/>.</summary>
        public static void Verify(Tracer tracer)
        {
            var scene = KnownLight.Scene();
            var bvh = new Bvh(scene);
            using (var device = BakeDevice.Open(tracer, bvh)) KnownLight.Verify(device, scene, bvh);
        }

        // A ray that misses everything looks like a result, so a driver's fault must be looked for.
        static bool Works(Tracer tracer)
        {
            try
            {
                Verify(tracer);
                return true;
            }
            catch (LightkilnException)
            {
                return false;
            }
        }
    }
}
