using System;
using System.Linq;

namespace Lightkiln
{
    /// <summary>A network on the CPU, which gives a point's light as one of Unity's light probes.</summary>
    sealed class NetworkProbe
    {
        public const int Terms = 9;

        public NetworkProbe(NetworkTables network)
        {
            _network = network;
            _first = new float[network.Width];
            _active = new float[network.Width];
            _units = new float[Math.Max(network.Width, Outputs)];
        }

        /// <summary>Adds <paramref name="gain"/> times E over π to nine terms, in the order and scale of SphericalHarmonicsL2.</summary>
        public void AddTo(Float3[] terms, Float3 position, float gain)
        {
            var normalAt = Encode(position);
            if (_network.IsSH)
            {
                Finish(normalAt, Float3.All(0));
                for (var term = 0; term < 4; term++)
                {
                    var at = FileTermOf[term];
                    terms[term] += new Float3(_units[at], _units[at + 4], _units[at + 8]) * (gain * (term == 0 ? 0.282095f : 0.325735f));
                }
                return;
            }
            foreach (var n in Normals)
            {
                Finish(normalAt, n);
                var light = new Float3(Exp(_units[0]), Exp(_units[1]), Exp(_units[2])) * (gain / (float)Math.PI / Normals.Length);
                for (var term = 0; term < Terms; term++) terms[term] += light * (Basis(term, n) / MeanSquare[term]);
            }
        }

        const int Outputs = 12;
        const float Golden = 1.618034f;

        static readonly int[] FileTermOf = { 0, 2, 3, 1 };
        static readonly float[] MeanSquare = { 1, 1 / 3f, 1 / 3f, 1 / 3f, 1 / 15f, 1 / 15f, 4 / 5f, 1 / 15f, 4 / 15f };
        // An icosahedron's corners are the fewest directions that keep the nine terms apart.
        static readonly Float3[] Normals = (
            from a in new[] { -1f, 1f }
            from b in new[] { -Golden, Golden }
            from corner in new[] { new Float3(0, a, b), new Float3(a, b, 0), new Float3(b, 0, a) }
            select corner.Unit).ToArray();

        readonly NetworkTables _network;
        readonly float[] _first, _active, _units;

        static float Exp(float value) => (float)Math.Exp(Math.Min(value, 11));

        static float Basis(int term, Float3 n)
        {
            switch (term)
            {
                case 0: return 1;
                case 1: return n.y;
                case 2: return n.z;
                case 3: return n.x;
                case 4: return n.x * n.y;
                case 5: return n.y * n.z;
                case 6: return 3 * n.z * n.z - 1;
                case 7: return n.x * n.z;
                default: return n.x * n.x - n.y * n.y;
            }
        }

        void Feed(float[] units, int count, int column, float value)
        {
            if (value == 0) return;
            var layers = _network.Layers;
            for (var unit = 0; unit < count; unit++) units[unit] += value * layers[column + unit];
        }

        // The position's share of the first layer, which every normal has in common. Returns the next column.
        int Encode(Float3 position)
        {
            Float3 from = position - _network.Box.Min, size = _network.Box.Size;
            var u = Float3.Min(Float3.Max(new Float3(from.x / size.x, from.y / size.y, from.z / size.z), Float3.All(0)), Float3.All(1));
            var width = _network.Width;
            Array.Copy(_network.Layers, _first, width);
            for (var input = 0; input < _network.EncodedWidth; input++)
            {
                var value = _network.Encoding == NetworkEncoding.Hash ? FromGrid(input, u)
                          : _network.Encoding == NetworkEncoding.Triplane ? FromPlane(input, u) : FromWaves(input, u);
                Feed(_first, width, (1 + input) * width, value);
            }
            return (1 + _network.EncodedWidth) * width;
        }

        float FromGrid(int input, Float3 u)
        {
            var level = input / _network.Features;
            var at = u * _network.Scale(level) + Float3.All(0.5f);
            var sum = 0f;
            for (uint corner = 0; corner < 8; corner++)
            {
                uint x = (uint)at.x + (corner & 1), y = (uint)at.y + (corner >> 1 & 1), z = (uint)at.z + (corner >> 2);
                var share = (1 - Math.Abs(at.x - x)) * (1 - Math.Abs(at.y - y)) * (1 - Math.Abs(at.z - z));
                sum += share * _network.Feature(_network.EntryOf(level, x, y, z), input % _network.Features);
            }
            return sum;
        }

        float FromPlane(int input, Float3 u)
        {
            int size = _network.Size, plane = input / _network.Features;
            float across = (plane == 2 ? u.y : u.x) * (size - 1), up = (plane == 0 ? u.y : u.z) * (size - 1), sum = 0;
            for (var corner = 0; corner < 4; corner++)
            {
                int x = Math.Min((int)across, size - 2) + (corner & 1), y = Math.Min((int)up, size - 2) + (corner >> 1);
                sum += (1 - Math.Abs(across - x)) * (1 - Math.Abs(up - y)) * _network.Feature((plane * size + y) * size + x, input % _network.Features);
            }
            return sum;
        }

        float FromWaves(int input, Float3 u)
        {
            var wave = input - 3 * _network.Features;
            if (wave < 0) return u[input];
            var angle = Math.PI * Math.Pow(2, wave / 2 % _network.Size) * u[wave / 2 / _network.Size];
            return (float)(wave % 2 == 0 ? Math.Sin(angle) : Math.Cos(angle));
        }

        // Leaves the outputs in _units.
        void Finish(int at, Float3 normal)
        {
            var width = _network.Width;
            Array.Copy(_first, _units, width);
            for (var axis = 0; axis < (_network.IsSH ? 0 : 3); axis++, at += width) Feed(_units, width, at, normal[axis]);
            for (var layer = 1; layer <= _network.HiddenLayers; layer++)
            {
                var count = layer < _network.HiddenLayers ? width : Outputs;
                for (var unit = 0; unit < width; unit++) _active[unit] = Math.Max(_units[unit], 0);
                Array.Copy(_network.Layers, at, _units, 0, count);
                at += count;
                for (var unit = 0; unit < width; unit++, at += count) Feed(_units, count, at, _active[unit]);
            }
        }
    }
}
