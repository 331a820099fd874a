using System;
using System.Collections.Generic;
using System.Threading.Tasks;

namespace Lightkiln.Editor
{
    /// <summary>
    /// Places surface samples where they can be seen, by short random walks from viewpoints, with a
    /// tenth spread by area for players who leave the path. Without viewpoints, all go by area.
    /// </summary>
    public sealed class SurfaceSampler
    {
        public static BakeData Sample(Bvh bvh, IList<Float3> viewpoints, int count, int seed, Action<float> progress)
        {
            var data = new BakeData(new Float3[count], new Float3[count], bvh.Box);
            var sampler = new SurfaceSampler(bvh, viewpoints, data);
            var chunks = (count + ChunkRows - 1) / ChunkRows;
            for (var chunk = 0; chunk < chunks; chunk += ChunksAStep)
            {
                progress((float)chunk / chunks);
                Parallel.For(chunk, Math.Min(chunk + ChunksAStep, chunks), index =>
                    sampler.Fill(new Dice(seed, index), index * ChunkRows, Math.Min((index + 1) * ChunkRows, count)));
            }
            return data;
        }

        const int ChunkRows = 1024, ChunksAStep = 64, WalksARow = 32;
        const float Coverage = 0.1f, Strolling = 0.3f;
        // The chance of each further step. Later steps reach round corners.
        static readonly float[] GoingOn = { 1, 1, 0.75f, 0.67f, 0.6f, 0.67f };

        readonly Bvh _bvh;
        readonly IList<Float3> _viewpoints;
        readonly BakeData _data;
        readonly double[] _areaUpTo;

        SurfaceSampler(Bvh bvh, IList<Float3> viewpoints, BakeData data)
        {
            _bvh = bvh;
            _viewpoints = viewpoints;
            _data = data;
            _areaUpTo = new double[bvh.Faces.Length];
            for (var i = 0; i < _areaUpTo.Length; i++) _areaUpTo[i] = (i > 0 ? _areaUpTo[i - 1] : 0) + bvh.Faces[i].Area;
        }

        void Fill(Dice dice, int row, int stop)
        {
            var seenStop = stop - (int)((stop - row) * Coverage);
            for (var walks = _viewpoints.Count > 0 ? WalksARow * (stop - row) : 0; walks > 0 && row < seenStop; walks--)
                row = Walk(dice, row, seenStop);
            for (; row < stop; row++) PlaceByArea(dice, row);
        }

        int Walk(Dice dice, int row, int stop)
        {
            var origin = _viewpoints[(int)(dice.NextDouble() * _viewpoints.Count)];
            var direction = dice.Direction();
            // Some walks first move away from their viewpoint, as a player would.
            if (dice.Next() < Strolling && _bvh.Intersect(origin, direction, float.MaxValue, out var wall))
            {
                origin += direction * (wall.Distance * 0.95f * dice.Next());
                direction = dice.Direction();
            }
            foreach (var chance in GoingOn)
            {
                if (row == stop || dice.Next() >= chance || !_bvh.Intersect(origin, direction, float.MaxValue, out var hit)) break;
                _data.Positions[row] = hit.Position;
                _data.Normals[row++] = hit.Normal;
                // Glass and cut-out leaves hide nothing for certain, so half of the walks go through.
                if (_bvh.Faces[hit.Face].Mesh.Material.AlphaMode != AlphaMode.Opaque && dice.Next() < 0.5f)
                {
                    origin = hit.Position - hit.Normal * hit.Offset;
                    continue;
                }
                origin = hit.Position + hit.Normal * hit.Offset - direction * Math.Min(4 * hit.Offset, hit.Distance / 2);
                direction = dice.DirectionAbout(hit.Normal);
            }
            return row;
        }

        void PlaceByArea(Dice dice, int row)
        {
            var found = Array.BinarySearch(_areaUpTo, dice.NextDouble() * _areaUpTo[_areaUpTo.Length - 1]);
            var face = _bvh.Faces[found < 0 ? ~found : found];
            float root = (float)Math.Sqrt(dice.Next()), across = dice.Next();
            _data.Positions[row] = face.PointAt(root * (1 - across), root * across);
            _data.Normals[row] = face.Mesh.Material.DoubleSided && dice.Next() < 0.5f ? -face.Normal : face.Normal;
        }
    }
}
