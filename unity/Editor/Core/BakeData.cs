using System.IO;

namespace Lightkiln.Editor
{
    /// <summary>Points and their light: irradiance E on surfaces, or twelve SH values for probes.</summary>
    public sealed class BakeData
    {
        public readonly Float3[] Positions;
        /// <summary>Null for probes.</summary>
        public readonly Float3[] Normals;
        public readonly float[] Values;
        public readonly Box Box;

        public BakeData(Float3[] positions, Float3[] normals, Box box)
        {
            Positions = positions;
            Normals = normals;
            Box = box;
            Values = new float[(long)Count * Channels];
        }

        public int Count => Positions.Length;
        public bool IsSH => Normals == null;
        public int Channels => IsSH ? 12 : 3;

        public static BakeData Read(string path)
        {
            using (var reader = new BinaryReader(File.OpenRead(path)))
            {
                var length = reader.BaseStream.Length;
                if (length < HeaderBytes) throw new LightkilnException($"{path}: {length} bytes is too short for bake data");
                long count = reader.ReadUInt32();
                var box = new Box(reader.ReadFloat3(), reader.ReadFloat3());
                var version = reader.ReadUInt32();
                if (version != 1 && version != 2 || length != HeaderBytes + count * (version == 1 ? 36 : 60))
                    throw new LightkilnException($"{path}: truncated or not bake data");
                var data = new BakeData(ReadVectors(reader, count), version == 1 ? ReadVectors(reader, count) : null, box);
                for (var at = 0; at < data.Values.Length; at++) data.Values[at] = reader.ReadSingle();
                return data;
            }
        }

        public void Write(string path) => AtomicFile.Write(path, writer =>
        {
            writer.Write(Count);
            writer.Write(Box.Min);
            writer.Write(Box.Max);
            writer.Write(IsSH ? 2 : 1);
            foreach (var position in Positions) writer.Write(position);
            foreach (var normal in Normals ?? new Float3[0]) writer.Write(normal);
            foreach (var value in Values) writer.Write(value);
        });

        const int HeaderBytes = 32;

        static Float3[] ReadVectors(BinaryReader reader, long count)
        {
            var vectors = new Float3[count];
            for (var at = 0; at < count; at++) vectors[at] = reader.ReadFloat3();
            return vectors;
        }
    }
}
