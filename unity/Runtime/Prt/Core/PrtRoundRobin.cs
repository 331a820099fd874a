using System;

namespace Lightkiln
{
    /// <summary>Hands out the probes in turn, each run with a like share of the bricks.</summary>
    public sealed class PrtRoundRobin
    {
        public struct Run
        {
            public int FirstProbe, Probes, FirstBrick, Bricks;
        }

        public PrtRoundRobin(int probes, int bricks)
        {
            _probes = probes;
            _bricks = bricks;
        }

        /// <summary>Up to <paramref name="budget"/> probes; fewer at the volume's end.</summary>
        public Run Next(int budget)
        {
            var first = _cursor;
            var stop = Math.Min(first + Math.Min(budget, MostGroups), _probes);
            _cursor = stop % _probes;
            return new Run { FirstProbe = first, Probes = stop - first, FirstBrick = BrickAt(first), Bricks = BrickAt(stop) - BrickAt(first) };
        }

        // Of one dispatch; a probe takes a group.
        const int MostGroups = 65535;

        readonly int _probes, _bricks;
        int _cursor;

        int BrickAt(int probe) => (int)((long)probe * _bricks / _probes);
    }
}
