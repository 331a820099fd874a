using System;

namespace Lightkiln
{
    /// <summary><see cref="WeightFile.ToShaderInputs"/> by name, for the code that reads that layout on the CPU.</summary>
    sealed class NetworkTables
    {
        public const uint PrimeY = 2654435761, PrimeZ = 805459861;

        public readonly ShaderInputs Inputs;
        public readonly NetworkEncoding Encoding;
        public readonly bool IsSH;
        public readonly Box Box;
        /// <summary>Size is the levels, a plane's resolution or the octaves. Width is the padded one.</summary>
        public readonly int Size, Entries, Features, EncodedWidth, Width, HiddenLayers;
        public readonly uint[] Table;
        public readonly float[] Layers;

        public NetworkTables(WeightFile weights)
        {
            Inputs = weights.ToShaderInputs();
            Encoding = weights.Encoding;
            IsSH = weights.IsSH;
            Box = weights.Box;
            Width = weights.ShaderWidth;
            HiddenLayers = weights.HiddenLayers;
            EncodedWidth = (int)weights.EncodedWidth;
            Size = Inputs.Integers["_EncodingSize"];
            Entries = Inputs.Integers["_TableEntries"];
            Features = Inputs.Integers["_Features"];
            Table = (uint[])Inputs.Buffers["_Table"].Data;
            Layers = (float[])Inputs.Buffers["_Layers"].Data;
            _levels = (uint[])Inputs.Buffers["_HashLevels"].Data;
            _levelReals = new float[_levels.Length];
            Buffer.BlockCopy(_levels, 0, _levelReals, 0, 4 * _levels.Length);
        }

        public float Scale(int level) => _levelReals[4 * level];
        public bool IsDense(int level) => _levels[4 * level + 3] != 0;

        /// <summary>A corner's entry, counted from the start of the first level.</summary>
        public int EntryOf(int level, uint x, uint y, uint z)
        {
            var resolution = _levels[4 * level + 1];
            var index = IsDense(level) ? x + (y + z * resolution) * resolution : x ^ y * PrimeY ^ z * PrimeZ;
            return level * Entries + (int)(index % _levels[4 * level + 2]);
        }

        public float Feature(int entry, int feature)
        {
            var index = entry * Features + feature;
            return WeightFile.FromHalf((int)(Table[index >> 1] >> (index & 1) * 16) & 0xFFFF);
        }

        readonly uint[] _levels;
        readonly float[] _levelReals;
    }
}
