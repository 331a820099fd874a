using System;

namespace Lightkiln.Editor
{
    public enum ProbeView { Irradiance, DominantDirection, DCOnly }

    /// <summary>
    /// Between two kinds of SH. Files hold radiance, in the order 1, x, y, z. Unity holds irradiance
    /// over π with the basis constants folded in, in the order 1, y, z, x, then the second band.
    /// </summary>
    public static class Harmonics
    {
        /// <summary>Unity's first four coefficients, as colours, for the twelve values at <paramref name="first"/>.</summary>
        public static Float3[] ToUnity(float[] values, int first)
        {
            var unity = new Float3[4];
            for (var i = 0; i < 4; i++)
            {
                var at = first + FileTermOf[i];
                unity[i] = new Float3(values[at], values[at + 4], values[at + 8]) * (i == 0 ? 0.282095f : 0.488603f * 2 / 3);
            }
            return unity;
        }

        /// <summary>The radiance that gives one of Unity's probes: each band without its cosine lobe.</summary>
        public static Float3 Radiance(Float3[] unity, Float3 d)
        {
            var second = unity[4] * (d.x * d.y) + unity[5] * (d.y * d.z) + unity[6] * (3 * d.z * d.z - 1) +
                         unity[7] * (d.x * d.z) + unity[8] * (d.x * d.x - d.y * d.y);
            return unity[0] + FirstBand(unity, d) * 1.5f + second * 4;
        }

        /// <summary>The colour of a white ball at a probe, where it faces <paramref name="normal"/>.</summary>
        public static Float3 Show(Float3[] unity, Float3 normal, ProbeView view)
        {
            if (view == ProbeView.DCOnly) return unity[0];
            if (view == ProbeView.Irradiance) return Float3.Max(unity[0] + FirstBand(unity, normal), Float3.All(0));
            // A spot on the side that most light comes from, coloured as a normal map would be.
            var dominant = new Float3(unity[3].Sum, unity[1].Sum, unity[2].Sum).Unit;
            var spot = (float)Math.Pow(Math.Max(Float3.Dot(dominant, normal), 0), 4);
            return (dominant + Float3.All(1)) * (0.05f + 0.45f * spot);
        }

        static readonly int[] FileTermOf = { 0, 2, 3, 1 };

        static Float3 FirstBand(Float3[] unity, Float3 d) => unity[1] * d.y + unity[2] * d.z + unity[3] * d.x;
    }
}
