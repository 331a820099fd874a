using System;
using System.Linq;
using System.Threading.Tasks;

namespace Lightkiln.Editor
{
    /// <summary>Places SH probes in a box, leaving out those that are buried in geometry.</summary>
    public static class ProbeSampler
    {
        /// <summary>The centres of near-cubic cells, as many as fit in <paramref name="count"/>.</summary>
        public static Float3[] Grid(Box box, int count)
        {
            double low = 0, high = box.Size.Largest;
            for (var step = 0; step < 60; step++)
            {
                var spacing = (low + high) / 2;
                if (Cells(box, 0, spacing) * Cells(box, 1, spacing) * Cells(box, 2, spacing) <= count) high = spacing;
                else low = spacing;
            }
            int nx = (int)Cells(box, 0, high), ny = (int)Cells(box, 1, high), nz = (int)Cells(box, 2, high);
            return Enumerable.Range(0, nx * ny * nz).Select(i =>
                box.Min + box.Size * new Float3((i / (ny * nz) + 0.5f) / nx, (i / nz % ny + 0.5f) / ny, (i % nz + 0.5f) / nz)).ToArray();
        }

        public static Float3[] Random(Box box, int count, int seed)
        {
            var dice = new Dice(seed, 0);
            return Enumerable.Range(0, count).Select(_ => dice.Within(box)).ToArray();
        }

        public static Float3[] WithoutBuried(Bvh bvh, Float3[] probes, Action<float> progress)
        {
            var buried = new bool[probes.Length];
            for (var first = 0; first < probes.Length; first += ProbesAStep)
            {
                progress((float)first / probes.Length);
                Parallel.For(first, Math.Min(first + ProbesAStep, probes.Length), i => buried[i] = IsBuried(bvh, probes[i], new Dice(0, i)));
            }
            // A room with its faces turned outward is likelier than a box of solid rock.
            return buried.Count(flag => flag) > 0.95 * probes.Length ? probes : probes.Where((_, i) => !buried[i]).ToArray();
        }

        const int ProbesAStep = 4096, Looks = 32;

        static double Cells(Box box, int axis, double spacing) => Math.Max(Math.Floor(box.Size[axis] / spacing), 1);

        static bool IsBuried(Bvh bvh, Float3 probe, Dice dice)
        {
            int hits = 0, backs = 0, upward = 0, backsAbove = 0;
            for (var look = 0; look < Looks; look++)
            {
                var direction = dice.Direction();
                if (direction.y > 0) upward++;
                if (!bvh.Intersect(probe, direction, float.MaxValue, out var hit)) continue;
                hits++;
                if (!hit.IsBack || bvh.Faces[hit.Face].Mesh.Material.DoubleSided) continue;
                backs++;
                if (direction.y > 0) backsAbove++;
            }
            // Behind a curtain, half of the hits are still fronts. So they are in a block that is
            // sunk into a floor, but there every way up meets a back.
            return backs > 0.25 * Looks && (backs > 0.6 * hits || backsAbove == upward);
        }
    }
}
