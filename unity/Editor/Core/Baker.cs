using System;
using System.Diagnostics;
using System.Threading.Tasks;

namespace Lightkiln.Editor
{
    /// <summary>Something that runs Integrator.hlsl.</summary>
    public interface IBakeDevice : IDisposable
    {
        string Name { get; }
        void Upload(ShaderInputs inputs);
        /// <summary>Runs one thread for each row, waits for them, and fills <paramref name="sums"/>.</summary>
        void Trace(int rows, float[] sums);
    }

    /// <summary>The names are those of the job file, and of params.yaml.</summary>
    [Serializable]
    public sealed class BakeOptions
    {
        public int spp = 64, bounces = 8, seed;
        public bool direct;
    }

    /// <summary>
    /// Bakes in slices that each take a small part of the two seconds after which Windows resets a
    /// GPU. Where the slices fall does not change the result.
    /// </summary>
    public static class Baker
    {
        public const int SumsARow = 16;

        /// <summary>Fills the values of <paramref name="data"/>, and returns each row's variance.</summary>
        public static float[] Bake(IBakeDevice device, SceneData scene, Bvh bvh, BakeData data, BakeOptions options, Action<float> progress)
        {
            var inputs = ScenePacker.Pack(scene, bvh);
            inputs.Integers["_OnSurface"] = data.IsSH ? 0 : 1;
            inputs.Integers["_Bounces"] = options.bounces;
            inputs.Integers["_Direct"] = options.direct ? 1 : 0;
            inputs.Integers["_Seed"] = options.seed;
            device.Upload(inputs);

            var variance = new float[data.Count];
            for (int first = 0, allowed = FewestRows; first < data.Count;)
            {
                var rows = Math.Min(allowed, data.Count - first);
                device.Upload(Points(bvh, data, first, rows));
                var totals = new double[SumsARow * rows];
                var sums = new float[totals.Length];
                var slowest = 0.0;
                for (var sample = 0; sample < options.spp; sample += SamplesASlice)
                {
                    progress((float)((first + (double)rows * sample / options.spp) / data.Count));
                    slowest = Math.Max(slowest, TraceSlice(device, sample, Math.Min(SamplesASlice, options.spp - sample), sums));
                    for (var at = 0; at < totals.Length; at++) totals[at] += sums[at];
                }
                for (var row = 0; row < rows; row++) variance[first + row] = Finish(data, first + row, totals, SumsARow * row, options.spp);
                first += rows;
                allowed = NextRows(rows, slowest);
            }
            return variance;
        }

        /// <summary>Grows cautiously toward the target time, and shrinks to it at once.</summary>
        public static int NextRows(int rows, double seconds)
            => (int)Math.Max(FewestRows, Math.Min(MostRows, rows * Math.Min(2, TargetSeconds / seconds)));

        const int SamplesASlice = 16, FewestRows = 256, MostRows = 1 << 16;
        const double TargetSeconds = 0.1;

        static double TraceSlice(IBakeDevice device, int firstSample, int samples, float[] sums)
        {
            var slice = new ShaderInputs();
            slice.Integers["_FirstSample"] = firstSample;
            slice.Integers["_Samples"] = samples;
            device.Upload(slice);
            var watch = Stopwatch.StartNew();
            device.Trace(sums.Length / SumsARow, sums);
            // Each thread writes how many paths it traced. A broken kernel only logs, and leaves zeros.
            for (var at = SumsARow - 2; at < sums.Length; at += SumsARow)
                if (sums[at] != samples) throw new LightkilnException($"the {device.Name} baker did not run; see the log for shader or driver errors");
            return watch.Elapsed.TotalSeconds;
        }

        static ShaderInputs Points(Bvh bvh, BakeData data, int first, int rows)
        {
            var points = new float[8 * rows];
            Parallel.For(0, rows, row =>
            {
                var position = data.Positions[first + row];
                var normal = data.IsSH ? new Float3(0, 0, 1) : data.Normals[first + row];
                ScenePacker.Put(points, 2 * row, data.IsSH ? position : bvh.Lift(position, normal), 0);
                ScenePacker.Put(points, 2 * row + 1, normal, 0);
            });
            var inputs = new ShaderInputs();
            inputs.SetBuffer("_Points", points, 4);
            inputs.Integers["_FirstRow"] = first;
            inputs.Integers["_Rows"] = rows;
            return inputs;
        }

        // Stores a row's mean, and returns the variance of that mean over the three channels.
        static float Finish(BakeData data, int row, double[] totals, int at, int spp)
        {
            var scale = (data.IsSH ? 4 : 1) * Math.PI / spp;
            for (var channel = 0; channel < data.Channels; channel++)
                data.Values[(long)row * data.Channels + channel] = (float)(scale * totals[at + (data.IsSH ? channel : 4 * channel)]);
            double total = totals[at + 12], squares = totals[at + 13];
            var spread = spp > 1 ? Math.Max(squares - total * total / spp, 0) * spp / (spp - 1) : squares;
            return (float)(spread * Math.Pow(scale * (data.IsSH ? 0.282095 : 1) / 3, 2));
        }
    }
}
