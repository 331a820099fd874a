using System;
using System.Collections.Generic;
using System.IO;
using System.IO.Compression;
using System.Linq;

namespace Lightkiln
{
    /// <summary>A checked file from <c>lightkiln prt</c>. Its tables go to the GPU as they are.</summary>
    public sealed class TransferFile
    {
        public string Name { get; }
        public bool HasUnityAxes => (_flags & 1) != 0;
        public Float3 Origin { get; }
        public float Spacing { get; }
        public int Width { get; }
        public int Height { get; }
        public int Depth { get; }
        public int ProbeCount => Width * Height * Depth;
        public int BrickCount => _bricks.Length / 2;
        public int SurfelCount => _surfels.Length / SurfelWords;
        /// <summary>The length of the correction's table: a power of two, or 0 without one.</summary>
        public int GainSlots => _tables[9].Length / 2;
        public Float3 Shape => new Float3(Width, Height, Depth);
        /// <summary>Where the baked point and spot lights stood, from <see cref="Origin"/>.</summary>
        public Float3[] Lamps { get; }

        public TransferFile(byte[] bytes, string name)
        {
            Name = name;
            var start = System.Text.Encoding.ASCII.GetString(bytes, 0, Math.Min(bytes.Length, 23));
            if (start == "version https://git-lfs") throw Fault("is a Git LFS pointer, not the file itself; run `git lfs pull`");
            if (!start.StartsWith("LKRT", StringComparison.Ordinal)) throw Fault("not a transfer file; `lightkiln prt` makes one");
            if (bytes.Length < HeaderBytes) throw Fault($"truncated: {bytes.Length} bytes is too short for a transfer file");
            Func<int, uint> word = index => BitConverter.ToUInt32(bytes, 4 * index);
            if (word(1) < 1 || word(1) > Version) throw Fault($"a transfer file of version {word(1)}, and this package reads 1 to {Version}");

            // Sizes are doubles, so that a header of nonsense cannot overflow into a length that fits.
            _flags = word(3);
            var packed = word(1) > 1;
            double probes = (double)word(11) * word(12) * word(13), surfels = word(18), glows = HasGlow ? 1 : 0;
            double[] sizes =
            {
                (double)LightWords * word(14), 4 * probes, 2.0 * word(16), 2.0 * word(17), SurfelWords * surfels,
                (double)MaskWords * word(19), Math.Ceiling(word(15) / 32.0) * surfels, 3 * glows * surfels, 27 * glows * probes,
                packed ? 2.0 * word(20) : 0
            };
            var header = packed ? HeaderBytes : HeaderBytes - 4;
            var needed = 4 * sizes.Sum();
            if (packed ? needed > Math.Min(MostShrinking * bytes.Length, int.MaxValue) : needed != bytes.Length - header)
                throw Fault($"truncated or damaged: it has {bytes.Length} bytes, but its header needs {header + needed:0}");
            if (Crc32(bytes, 12) != word(2)) throw Fault("truncated or damaged: its checksum does not match");

            var body = packed ? Inflated(bytes, (int)needed) : bytes;
            _tables = new uint[sizes.Length][];
            for (int i = 0, at = packed ? 0 : header; i < sizes.Length; at += 4 * _tables[i++].Length)
                _tables[i] = Table(body, at, (int)sizes[i], packed ? Planes[i] : 1);
            _probes = _tables[1];
            _factors = _tables[2];
            _bricks = _tables[3];
            _surfels = _tables[4];
            Func<int, float> wide = at => (float)BitConverter.ToDouble(bytes, at);
            Origin = new Float3(wide(16), wide(24), wide(32));
            Spacing = BitConverter.ToSingle(bytes, 40);
            Width = (int)word(11);
            Height = (int)word(12);
            Depth = (int)word(13);
            var lights = _tables[0];
            Lamps = Enumerable.Range(0, lights.Length / LightWords).Where(i => lights[i * LightWords] != 0)
                .Select(i => Vector(lights, i * LightWords + 4)).ToArray();
            if (Math.Min(Width, Math.Min(Height, Depth)) < 2 || !(Spacing > 0) || Lamps.Length != word(15) || !IndicesAreValid())
                throw Fault("damaged: its tables do not fit together");
        }

        /// <summary>All that PrtRelight.compute reads and writes but the lighting and the texture.</summary>
        public ShaderInputs ToShaderInputs()
        {
            var inputs = new ShaderInputs();
            string[] names = { "_Probes", "_Factors", "_Bricks", "_Surfels", "_Masks", "_LampBits", "_SurfelGlow", "_ProbeGlow" };
            for (var i = 0; i < names.Length; i++) inputs.SetBuffer(names[i], _tables[i + 1], i == 0 ? 4 : i < 3 ? 2 : 1);
            inputs.SetBuffer("_BrickRadiance", new float[4 * BrickCount], 4);
            inputs.SetBuffer("_Bounced", new float[4 * 9 * ProbeCount], 4);
            inputs.Integers["_LampWords"] = (Lamps.Length + 31) / 32;
            inputs.Integers["_HasGlow"] = HasGlow ? 1 : 0;
            inputs.Vectors["_Shape"] = Shape;
            inputs.Vectors["_InverseSpacing"] = Float3.All(1 / Spacing);
            return inputs;
        }

        /// <summary>The RGBA texels of PrtSample.hlsl's <c>_LightkilnPrtReach</c>.</summary>
        public float[] ReachTexels()
        {
            var texels = new float[4 * ProbeCount];
            for (var at = 0; at < texels.Length; at += 4)
            {
                texels[at] = _probes[at + 2] & 0xFFFF;
                texels[at + 1] = _probes[at + 2] >> 16;
                texels[at + 2] = _probes[at + 3] & 0xFFFF;
                texels[at + 3] = IsBuried(at / 4) ? 0 : 1;
            }
            return texels;
        }

        /// <summary>The RGBA texels of <c>_LightkilnPrtGains</c>; one of zeros without a correction.</summary>
        public float[] GainTexels()
        {
            var texels = new float[4 * Math.Max(GainSlots, 1)];
            for (var i = 0; i < 4 * GainSlots; i++) texels[i] = _tables[9][i / 2] >> 16 * (i % 2) & 0xFFFF;
            return texels;
        }

        public bool IsBuried(int probe) => _probes[4 * probe + 3] >> 16 != 0;

        public Float3 PositionOf(int probe) => Origin + new Float3(probe % Width, probe / Width % Height, probe / (Width * Height)) * Spacing;

        public int ProbeNearest(Float3 point)
        {
            var cell = Float3.Min(Float3.Max((point - Origin) * (1 / Spacing), Float3.All(0)), Shape - Float3.All(1)) + Float3.All(0.5f);
            return (int)cell.x + Width * ((int)cell.y + Height * (int)cell.z);
        }

        /// <summary>Each brick that a probe sees, with the share of the probe's rays that hit it.</summary>
        public IEnumerable<KeyValuePair<int, float>> BricksOf(int probe)
            => Enumerable.Range((int)_probes[4 * probe], (int)(_probes[4 * probe + 1] & 0xFFFF))
                .Select(i => new KeyValuePair<int, float>((int)_factors[2 * i], (_factors[2 * i + 1] >> 24) / Rays));

        public IEnumerable<Float3> SurfelsOf(int brick)
            => Enumerable.Range((int)_bricks[2 * brick], (int)_bricks[2 * brick + 1]).Select(i => Origin + Vector(_surfels, SurfelWords * i));

        const int Version = 2, HeaderBytes = 84, LightWords = 13, SurfelWords = 11, MaskWords = 72;
        // Deflate cannot shrink anything more than this.
        const double MostShrinking = 1032;
        const int MostGainSlots = 1 << 24;
        const float Rays = 512;

        // Version 2 stores a table of records as planes: every row's first byte, then every second.
        static readonly int[] Planes = { 4 * LightWords, 16, 8, 8, 4 * SurfelWords, 1, 1, 1, 1, 8 };

        readonly uint _flags;
        readonly uint[][] _tables;
        readonly uint[] _probes, _factors, _bricks, _surfels;

        bool HasGlow => (_flags & 2) != 0;

        LightkilnException Fault(string cause) => new LightkilnException($"{Name}: {cause}");

        byte[] Inflated(byte[] bytes, int size)
        {
            var body = new byte[size];
            try
            {
                using (var stream = new DeflateStream(new MemoryStream(bytes, HeaderBytes, bytes.Length - HeaderBytes), CompressionMode.Decompress))
                {
                    var filled = 0;
                    for (int read; filled < size && (read = stream.Read(body, filled, size - filled)) > 0;) filled += read;
                    if (filled == size && stream.ReadByte() < 0) return body;
                }
            }
            catch (Exception error) when (error is InvalidDataException || error is IOException) { }
            throw Fault("damaged: it does not unpack to what its header needs");
        }

        static uint[] Table(byte[] body, int start, int words, int planes)
        {
            var rows = new byte[4 * words];
            for (var plane = 0; plane < planes; plane++)
            for (var at = plane; at < rows.Length; at += planes) rows[at] = body[start++];
            var table = new uint[words];
            Buffer.BlockCopy(rows, 0, table, 0, rows.Length);
            return table;
        }

        // Some GPUs do not check bounds.
        bool IndicesAreValid()
        {
            long factors = 0, surfels = 0;
            for (var at = 0; at < _probes.Length; at += 4)
            {
                long first = _probes[at], bricks = _probes[at + 1] & 0xFFFF;
                if (first != factors) return false;
                factors += bricks + (_probes[at + 1] >> 16);
                if (2 * factors > _factors.Length) return false;
                for (var i = first; i < first + bricks; i++)
                    if (_factors[2 * i] >= BrickCount) return false;
            }
            for (var at = 0; at < _bricks.Length; surfels += _bricks[at + 1], at += 2)
                if (_bricks[at] != surfels) return false;
            for (var at = 0; at < _surfels.Length; at += SurfelWords)
                if (_surfels[at + 9] >= ProbeCount || _surfels[at + 10] >= _tables[5].Length / MaskWords) return false;
            return surfels == SurfelCount && (GainSlots & GainSlots - 1) == 0 && GainSlots <= MostGainSlots;
        }

        static Float3 Vector(uint[] words, int at)
        {
            var values = new float[3];
            Buffer.BlockCopy(words, 4 * at, values, 0, 12);
            return new Float3(values[0], values[1], values[2]);
        }

        static uint Crc32(byte[] bytes, int start)
        {
            var table = new uint[256];
            for (var i = 0u; i < 256; i++)
            {
                table[i] = i;
                for (var bit = 0; bit < 8; bit++) table[i] = table[i] >> 1 ^ (table[i] & 1) * 0xEDB88320;
            }
            var crc = uint.MaxValue;
            for (var i = start; i < bytes.Length; i++) crc = crc >> 8 ^ table[(crc ^ bytes[i]) & 255];
            return ~crc;
        }
    }
}
