using System.IO;
using System.IO.Compression;
using System.Linq;
using System.Text;

namespace Lightkiln.Editor
{
    /// <summary>Encodes PNG without the engine, so that the glTF writer can be run outside it.</summary>
    public static class Png
    {
        public static byte[] Encode(SceneTexture texture)
        {
            var stride = 4 * texture.Width;
            // Top row first, each after a zero that means "no filter".
            var rows = new byte[(stride + 1) * texture.Height];
            for (var y = 0; y < texture.Height; y++)
                System.Array.Copy(texture.Rgba, (texture.Height - 1 - y) * stride, rows, y * (stride + 1) + 1, stride);

            var file = new MemoryStream();
            Put(file, new byte[] { 0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A });
            var eightBitRgba = new byte[] { 8, 6, 0, 0, 0 };
            Chunk(file, "IHDR", BigEndian((uint)texture.Width).Concat(BigEndian((uint)texture.Height)).Concat(eightBitRgba).ToArray());
            Chunk(file, "IDAT", Zlib(rows));
            Chunk(file, "IEND", new byte[0]);
            return file.ToArray();
        }

        static readonly uint[] CrcOfByte = Enumerable.Range(0, 256).Select(value =>
            Enumerable.Range(0, 8).Aggregate((uint)value, (crc, _) => (crc >> 1) ^ ((crc & 1) * 0xEDB88320))).ToArray();

        static void Put(Stream stream, byte[] bytes) => stream.Write(bytes, 0, bytes.Length);

        static byte[] BigEndian(uint v) => new[] { (byte)(v >> 24), (byte)(v >> 16), (byte)(v >> 8), (byte)v };

        static void Chunk(Stream file, string kind, byte[] data)
        {
            var crc = uint.MaxValue;
            Put(file, BigEndian((uint)data.Length));
            foreach (var part in new[] { Encoding.ASCII.GetBytes(kind), data })
            {
                Put(file, part);
                foreach (var value in part) crc = CrcOfByte[(crc ^ value) & 255] ^ (crc >> 8);
            }
            Put(file, BigEndian(~crc));
        }

        static byte[] Zlib(byte[] data)
        {
            var stream = new MemoryStream();
            Put(stream, new byte[] { 0x78, 0x9C });
            using (var deflate = new DeflateStream(stream, CompressionMode.Compress, true)) Put(deflate, data);
            uint low = 1, high = 0;
            foreach (var value in data)
            {
                low = (low + value) % 65521;
                high = (high + low) % 65521;
            }
            Put(stream, BigEndian(high << 16 | low));
            return stream.ToArray();
        }
    }
}
