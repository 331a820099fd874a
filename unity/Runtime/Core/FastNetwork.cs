using System;

namespace Lightkiln
{
    /// <summary>A network in the layout of FastNetwork.hlsl, which runs the usual shapes from a constant buffer.</summary>
    sealed class FastNetwork
    {
        /// <summary>One variant of the shader. A smaller network runs in it with zeros for what it lacks.</summary>
        public sealed class Shape
        {
            public readonly string Encoding, Keyword;
            public readonly int Inputs, Width, HiddenLayers;

            public Shape(string encoding, int inputs, int width, int hiddenLayers)
            {
                Keyword = $"LIGHTKILN_{Encoding = encoding}_{Inputs = inputs}_{Width = width}X{HiddenLayers = hiddenLayers}";
            }
        }

        /// <summary>Those of FastShapes.hlsl, cheapest first: what the presets and `train.max_mb` give.</summary>
        public static readonly Shape[] Shapes =
        {
            new Shape("HASH2", 16, 32, 2), new Shape("HASH2", 32, 64, 2), new Shape("HASH2", 32, 64, 3),
            new Shape("HASH4", 44, 32, 2), new Shape("HASH4", 44, 64, 2), new Shape("HASH4", 32, 64, 3), new Shape("HASH4", 44, 64, 3),
            new Shape("PLANES", 24, 32, 2), new Shape("PLANES", 48, 64, 2)
        };

        /// <summary>The words of the constant buffer.</summary>
        public uint[] Constants { get; }
        /// <summary>Two halves in each word.</summary>
        public uint[] Features { get; private set; }
        public Shape Variant { get; }

        public static bool Accepts(NetworkTables network) => ShapeFor(network) != null;

        public FastNetwork(NetworkTables network)
        {
            _network = network;
            Variant = ShapeFor(network);
            _width = Variant.Width;
            Constants = new uint[OutputAt + 12 * (1 + _width)];
            for (var axis = 0; axis < 3; axis++)
            {
                Constants[axis] = Bits(network.Box.Min[axis]);
                Constants[4 + axis] = Bits(1 / network.Box.Size[axis]);
            }
            Constants[3] = Bits(network.Width / 4f);
            if (network.Encoding == NetworkEncoding.Hash) PackLevels();
            else PackPlanes();
            PackLayers();
        }

        const int MostLevels = 16;
        // Places in the constant buffer, in words.
        const int ScalesAt = 8, StridesAt = ScalesAt + 4 * MostLevels, WeightsAt = StridesAt + 4 * MostLevels;

        readonly NetworkTables _network;
        readonly int _width;
        int _taken;

        int HiddenAt(int index) => WeightsAt + (4 + Variant.Inputs + index * (1 + _width)) * _width;
        int OutputAt => HiddenAt(Variant.HiddenLayers - 1);

        static Shape ShapeFor(NetworkTables network)
        {
            var isMasked = network.Encoding == NetworkEncoding.Hash && (network.Entries & (network.Entries - 1)) == 0;
            var encoding = isMasked ? $"HASH{network.Features}" : network.Encoding == NetworkEncoding.Triplane && network.Features % 4 == 0 ? "PLANES" : "";
            return Array.Find(Shapes, shape => shape.Encoding == encoding && shape.Inputs >= network.EncodedWidth &&
                                               shape.Width >= network.Width && shape.HiddenLayers == network.HiddenLayers);
        }

        static uint Bits(float value) => BitConverter.ToUInt32(BitConverter.GetBytes(value), 0);

        void PackLevels()
        {
            var words = _network.Features / 2;
            var tables = new uint[_network.Size][];
            var total = 0;
            for (var level = 0; level < tables.Length; level++)
            {
                var strides = new[] { NetworkTables.PrimeY, NetworkTables.PrimeZ, (uint)_network.Entries - 1, 4 * (uint)total };
                if (_network.IsDense(level)) tables[level] = Spread(level, words, strides);
                else Array.Copy(_network.Table, level * _network.Entries * words, tables[level] = new uint[_network.Entries * words], 0, _network.Entries * words);
                Constants[ScalesAt + 4 * level] = Bits(_network.Scale(level));
                strides.CopyTo(Constants, StridesAt + 4 * level);
                total += tables[level].Length;
            }
            Features = new uint[total];
            for (var level = 0; level < tables.Length; level++) tables[level].CopyTo(Features, Constants[StridesAt + 4 * level + 3] / 4);
        }

        // Every corner that a dense level can reach, the wrapped ones too, at strides that are powers of two.
        uint[] Spread(int level, int words, uint[] strides)
        {
            uint corners = (uint)(_network.Scale(level) + 0.501f) + 2, side = 1;
            while (side < corners) side *= 2;
            strides[0] = side;
            strides[1] = side * side;
            strides[2] = uint.MaxValue;
            var table = new uint[side * side * corners * words];
            for (uint z = 0; z < corners; z++)
                for (uint y = 0; y < corners; y++)
                    for (uint x = 0; x < corners; x++)
                        Array.Copy(_network.Table, _network.EntryOf(level, x, y, z) * words, table, (x + (y + z * side) * side) * words, words);
            return table;
        }

        void PackPlanes()
        {
            Features = _network.Table;
            int size = _network.Size, texelBytes = 2 * _network.Features;
            for (var group = 0; group < _network.EncodedWidth / 4; group++)
            {
                int plane = 4 * group / _network.Features, feature = 4 * group % _network.Features;
                Constants[ScalesAt + 4 * group] = Bits(size - 1);
                Constants[ScalesAt + 4 * group + 1] = Bits(plane);
                Constants[StridesAt + 4 * group] = (uint)texelBytes;
                Constants[StridesAt + 4 * group + 1] = (uint)(size * texelBytes);
                Constants[StridesAt + 4 * group + 3] = (uint)(plane * size * size * texelBytes + 2 * feature);
            }
        }

        void Take(int target, int count)
        {
            Buffer.BlockCopy(_network.Layers, 4 * _taken, Constants, 4 * target, 4 * count);
            _taken += count;
        }

        // The shader takes dot products, so each vector must hold four inputs' weights for one unit.
        void TransposeBlocks(int start, int inputs)
        {
            var columns = (uint[])Constants.Clone();
            for (var input = 0; input < inputs; input++)
                for (var unit = 0; unit < _width; unit++)
                    Constants[start + (input / 4 * 4 + unit % 4) * _width + unit / 4 * 4 + input % 4] = columns[start + input * _width + unit];
        }

        void PackLayers()
        {
            var stored = _network.Width;
            Take(WeightsAt, stored);
            for (var input = 0; input < _network.EncodedWidth; input++) Take(WeightsAt + (4 + input) * _width, stored);
            for (var axis = 0; axis < (_network.IsSH ? 0 : 3); axis++) Take(WeightsAt + (1 + axis) * _width, stored);
            for (var layer = 1; layer < _network.HiddenLayers; layer++)
                for (var column = 0; column <= stored; column++) Take(HiddenAt(layer - 1) + column * _width, stored);
            TransposeBlocks(WeightsAt + 4 * _width, Variant.Inputs);
            for (var layer = 1; layer < _network.HiddenLayers; layer++) TransposeBlocks(HiddenAt(layer - 1) + _width, _width);
            if (_network.IsSH)
            {
                Take(OutputAt, 12 * (1 + stored));
                return;
            }
            // Three outputs do not fill a vector, so each has a row for every four units instead.
            for (var output = 0; output < 3; output++)
            {
                Constants[OutputAt + 4 * output] = Bits(_network.Layers[_taken + output]);
                for (var unit = 0; unit < stored; unit++)
                    Constants[OutputAt + 12 * (1 + unit / 4) + 4 * output + unit % 4] = Bits(_network.Layers[_taken + 12 * (1 + unit) + output]);
            }
        }
    }
}
