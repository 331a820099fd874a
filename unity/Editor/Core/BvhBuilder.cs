using System;
using System.Collections.Generic;
using System.Linq;

namespace Lightkiln.Editor
{
    /// <summary>A leaf holds <see cref="Count"/> faces from <see cref="First"/>; any other node has two children there.</summary>
    public struct BvhNode
    {
        public Box Box;
        public int First, Count;
    }

    /// <summary>Splits faces by the binned surface area heuristic.</summary>
    sealed class BvhBuilder
    {
        public readonly List<BvhNode> Nodes = new List<BvhNode>();
        /// <summary>The faces' indices as the leaves hold them.</summary>
        public readonly int[] Order;

        public BvhBuilder(Face[] faces)
        {
            _boxes = faces.Select(face => face.Box.Grown(face.Offset)).ToArray();
            Order = Enumerable.Range(0, faces.Length).ToArray();
            Nodes.Add(new BvhNode());
            Build(0, 0, faces.Length, 0);
        }

        const int Bins = 16, LeafFaces = 4;
        // Below this, nodes are halved, so that no tree outgrows the 64 entries of a traversal stack.
        const int DeepestHeuristic = 30;

        readonly Box[] _boxes, _binBoxes = new Box[Bins];
        readonly int[] _binCounts = new int[Bins];
        readonly double[] _upperCosts = new double[Bins];

        static double Cost(Box box, int count)
        {
            var size = box.Size;
            return count == 0 ? double.PositiveInfinity : count * ((double)size.x * size.y + (double)size.y * size.z + (double)size.z * size.x);
        }

        void Build(int node, int first, int count, int depth)
        {
            Box box = Box.Empty, centres = Box.Empty;
            for (var i = first; i < first + count; i++)
            {
                box = box.With(_boxes[Order[i]]);
                centres = centres.With(_boxes[Order[i]].Centre);
            }
            if (count <= LeafFaces)
            {
                Nodes[node] = new BvhNode { Box = box, First = first, Count = count };
                return;
            }
            var lower = depth < DeepestHeuristic ? Partition(first, count, centres) : 0;
            if (lower == 0) lower = count / 2;
            var children = Nodes.Count;
            Nodes[node] = new BvhNode { Box = box, First = children };
            Nodes.Add(new BvhNode());
            Nodes.Add(new BvhNode());
            Build(children, first, lower, depth + 1);
            Build(children + 1, first + lower, count - lower, depth + 1);
        }

        int BinOf(int face, Box centres, int axis)
            => Math.Min(Bins - 1, (int)(Bins * ((_boxes[face].Centre[axis] - centres.Min[axis]) / centres.Size[axis])));

        // Returns how many faces now lie below the cheapest plane; 0 if no plane parts them.
        int Partition(int first, int count, Box centres)
        {
            int bestAxis = -1, bestBin = 0;
            var best = double.PositiveInfinity;
            for (var axis = 0; axis < 3; axis++)
            {
                if (centres.Size[axis] <= 0) continue;
                FillBins(first, count, centres, axis);
                var box = Box.Empty;
                for (int bin = 0, below = 0; bin < Bins - 1; bin++)
                {
                    box = box.With(_binBoxes[bin]);
                    below += _binCounts[bin];
                    var cost = Cost(box, below) + _upperCosts[bin + 1];
                    if (cost >= best) continue;
                    best = cost;
                    bestAxis = axis;
                    bestBin = bin;
                }
            }
            var next = first;
            for (var i = first; i < first + count && bestAxis >= 0; i++)
            {
                var face = Order[i];
                if (BinOf(face, centres, bestAxis) > bestBin) continue;
                Order[i] = Order[next];
                Order[next++] = face;
            }
            return next - first;
        }

        void FillBins(int first, int count, Box centres, int axis)
        {
            Array.Clear(_binCounts, 0, Bins);
            for (var bin = 0; bin < Bins; bin++) _binBoxes[bin] = Box.Empty;
            for (var i = first; i < first + count; i++)
            {
                var bin = BinOf(Order[i], centres, axis);
                _binBoxes[bin] = _binBoxes[bin].With(_boxes[Order[i]]);
                _binCounts[bin]++;
            }
            var box = Box.Empty;
            for (int bin = Bins - 1, above = 0; bin > 0; bin--)
            {
                box = box.With(_binBoxes[bin]);
                above += _binCounts[bin];
                _upperCosts[bin] = Cost(box, above);
            }
        }
    }
}
