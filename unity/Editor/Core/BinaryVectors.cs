using System.IO;

namespace Lightkiln.Editor
{
    public static class BinaryVectors
    {
        public static Float3 ReadFloat3(this BinaryReader reader)
            => new Float3(reader.ReadSingle(), reader.ReadSingle(), reader.ReadSingle());

        public static void Write(this BinaryWriter writer, Float3 vector)
        {
            writer.Write(vector.x);
            writer.Write(vector.y);
            writer.Write(vector.z);
        }
    }
}
