using System;
using System.IO;

namespace Lightkiln
{
    public enum NetworkEncoding { Hash, Triplane, Frequency }

    /// <summary>A checked fp16 weight file, and its layout for Network.hlsl.</summary>
    public sealed class WeightFile
    {
        public const int MaxHiddenWidth = 128;

        public string Name { get; }
        public NetworkEncoding Encoding { get; }
        /// <summary>Twelve SH coefficients come out, rather than irradiance for a normal.</summary>
        public bool IsSH { get; }
        /// <summary>False if it knows only the scene's own surfaces. A volume network ends in minus zero.</summary>
        public bool LightsMovingObjects => IsSH || BitConverter.ToUInt16(_bytes, _bytes.Length - 2) == 0x8000;
        public int HiddenWidth { get; }
        public int HiddenLayers { get; }
        public Box Box { get; }

        /// <summary>The width of the shader variant that runs this network; spare units are zero.</summary>
        public int ShaderWidth => HiddenWidth <= 16 ? 16 : HiddenWidth <= 32 ? 32 : HiddenWidth <= 64 ? 64 : 128;

        public static WeightFile Read(string path)
        {
            if (!File.Exists(path)) throw new LightkilnException($"{path}: no such file");
            return new WeightFile(File.ReadAllBytes(path), path);
        }

        public WeightFile(byte[] bytes, string name)
        {
            Name = name;
            _bytes = bytes;
            if (System.Text.Encoding.ASCII.GetString(bytes, 0, Math.Min(bytes.Length, 23)) == "version https://git-lfs")
                throw Fault("is a Git LFS pointer, not the file itself; run `git lfs pull`");
            if (bytes.Length < HeaderBytes) throw Fault($"{bytes.Length} bytes is too short for a weight file");

            Encoding = (NetworkEncoding)Word(0);
            _size = Word(1);
            _entries = Word(2);
            _features = Word(3);
            if (!DescribesEncoding() || Word(6) < 1 || Word(6) > 1024 || Word(7) < 1 || Word(7) > 32)
                throw Fault("not a weight file: its header describes no network");
            HiddenWidth = (int)Word(6);
            HiddenLayers = (int)Word(7);
            Box = new Box(new Float3(Real(8), Real(9), Real(10)), new Float3(Real(11), Real(12), Real(13)));
            if (!Box.HasVolume) throw Fault("the header's box is empty or not finite");

            IsSH = bytes.Length == FileBytes(true) && EncodedWidth > 0;
            if (!IsSH && bytes.Length != FileBytes(false))
                throw Fault($"truncated or not a weight file: it has {bytes.Length} bytes, but its header needs " +
                            $"{FileBytes(false):0} (surface) or {FileBytes(true):0} (SH)");
            if (HiddenWidth > MaxHiddenWidth)
                throw Fault($"its hidden width is {HiddenWidth}; the shaders run up to {MaxHiddenWidth}");
            for (var high = HeaderBytes + 1; high < bytes.Length; high += 2)
                if ((bytes[high] & 0x7C) == 0x7C) throw Fault("the weights hold NaN or infinity; export them again");
        }

        public ShaderInputs ToShaderInputs()
        {
            var inputs = new ShaderInputs();
            inputs.Integers["_Encoding"] = (int)Encoding;
            inputs.Integers["_EncodingSize"] = (int)_size;
            inputs.Integers["_TableEntries"] = (int)_entries;
            inputs.Integers["_Features"] = (int)_features;
            inputs.Integers["_HiddenWidth"] = HiddenWidth;
            inputs.Integers["_HiddenLayers"] = HiddenLayers;
            inputs.Integers["_IsSH"] = IsSH ? 1 : 0;
            inputs.Vectors["_BoxMin"] = Box.Min;
            inputs.Vectors["_BoxSize"] = Box.Size;
            var table = new uint[((int)TableHalves + 1) / 2];
            Buffer.BlockCopy(_bytes, HeaderBytes, table, 0, 2 * (int)TableHalves);
            inputs.SetBuffer("_Table", table, 1);
            inputs.SetBuffer("_HashLevels", HashLevels(), 4);
            inputs.SetBuffer("_Layers", Layers(), 4);
            return inputs;
        }

        public override string ToString() => $"{Encoding}, {(IsSH ? "SH" : LightsMovingObjects ? "volume" : "surface")}, {HiddenWidth}x{HiddenLayers}";

        const int HeaderBytes = 56;
        const int ShaderOutputs = 12;

        readonly byte[] _bytes;
        // The header's three encoding fields: levels, resolution or octaves; table size; features.
        readonly uint _size, _entries, _features;

        uint Word(int index) => BitConverter.ToUInt32(_bytes, 4 * index);
        float Real(int index) => BitConverter.ToSingle(_bytes, 4 * index);
        LightkilnException Fault(string cause) => new LightkilnException($"{Name}: {cause}");

        bool DescribesEncoding()
        {
            switch (Encoding)
            {
                case NetworkEncoding.Hash:
                    return _size >= 1 && _size <= 64 && _entries > 0 && _features > 0 &&
                           Real(4) >= 1 && Real(4) <= Real(5) && Real(5) <= 1 << 24;
                case NetworkEncoding.Triplane: return _size >= 2 && _features > 0;
                case NetworkEncoding.Frequency: return _size <= 32 && _features <= 1;
                default: return false;
            }
        }

        // Sizes are doubles, so that a header of nonsense cannot overflow into a length that fits.
        internal double EncodedWidth
            => Encoding == NetworkEncoding.Hash ? (double)_size * _features
             : Encoding == NetworkEncoding.Triplane ? 3.0 * _features : 6.0 * _size + 3.0 * _features;

        double TableHalves
            => Encoding == NetworkEncoding.Hash ? EncodedWidth * _entries
             : Encoding == NetworkEncoding.Triplane ? EncodedWidth * _size * _size : 0;

        static double Padded(double inputs) => 4 * Math.Ceiling(inputs / 4);

        double FileBytes(bool sh)
        {
            var first = HiddenWidth * (Padded(EncodedWidth + (sh ? 0 : 3)) + 1);
            var laterRows = (HiddenLayers - 1) * HiddenWidth + (sh ? 16 : 4);
            return HeaderBytes + 2 * (TableHalves + first + laterRows * (Padded(HiddenWidth) + 1));
        }

        // Scales need float64: one rounded differently can change a level's whole indexing.
        uint[] HashLevels()
        {
            var levels = new uint[Encoding == NetworkEncoding.Hash ? 4 * _size : 0];
            for (var level = 0; level < levels.Length / 4; level++)
            {
                var exponent = _size > 1 ? level / (_size - 1.0) : 0;
                var scale = Real(4) * Math.Pow((double)Real(5) / Real(4), exponent) - 1;
                var resolution = Math.Ceiling(scale - 0.001) + 1;
                var cells = resolution * resolution * resolution;
                levels[4 * level] = BitConverter.ToUInt32(BitConverter.GetBytes((float)scale), 0);
                levels[4 * level + 1] = (uint)resolution;
                levels[4 * level + 2] = (uint)Math.Min(_entries, 8 * Math.Ceiling(cells / 8));
                levels[4 * level + 3] = cells <= _entries ? 1u : 0u;
            }
            return levels;
        }

        // Each layer is its biases, then one column for each input, so that the shader can add an
        // input's share to every unit as soon as it is computed.
        float[] Layers()
        {
            var firstInputs = (int)EncodedWidth + (IsSH ? 0 : 3);
            var width = ShaderWidth;
            var packed = new float[width * (firstInputs + 1) + ((HiddenLayers - 1) * width + ShaderOutputs) * (width + 1)];
            int source = (int)TableHalves, target = 0;
            for (var layer = 0; layer <= HiddenLayers; layer++)
            {
                var last = layer == HiddenLayers;
                var inputs = layer == 0 ? firstInputs : HiddenWidth;
                var stride = (int)Padded(inputs);
                var storedRows = !last ? HiddenWidth : IsSH ? 16 : 4;
                var packedRows = last ? ShaderOutputs : width;
                for (var row = 0; row < Math.Min(storedRows, packedRows); row++)
                {
                    packed[target + row] = Half(source + storedRows * stride + row);
                    for (var input = 0; input < inputs; input++)
                        packed[target + (input + 1) * packedRows + row] = Half(source + row * stride + input);
                }
                source += storedRows * (stride + 1);
                target += packedRows * ((layer == 0 ? firstInputs : width) + 1);
            }
            return packed;
        }

        float Half(int index) => FromHalf(BitConverter.ToUInt16(_bytes, HeaderBytes + 2 * index));

        internal static float FromHalf(int bits)
        {
            int exponent = bits >> 10 & 31, mantissa = bits & 1023;
            var size = (float)(exponent == 0 ? mantissa : mantissa + 1024) * (1 << Math.Max(exponent, 1) - 1) / (1 << 24);
            return bits >= 0x8000 ? -size : size;
        }
    }
}
