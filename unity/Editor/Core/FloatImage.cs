using System;
using System.IO;
using System.Linq;
using System.Text;

namespace Lightkiln.Editor
{
    /// <summary>Linear radiance, top row first: a screenshot, or an equirectangular sky in Unity's axes.</summary>
    public sealed class FloatImage
    {
        public readonly int Width, Height;
        public readonly Float3[] Pixels;

        public FloatImage(int width, int height)
        {
            Width = width;
            Height = height;
            Pixels = new Float3[width * height];
        }

        public bool IsBlack => Pixels.All(pixel => pixel.Largest <= 0);
        public bool IsOneColour => Pixels.All(pixel => (pixel - Pixels[0]).Abs.Largest <= 0);

        public static FloatImage Sky(Func<Float3, Float3> radianceAlong)
        {
            var sky = new FloatImage(128, 64);
            for (var at = 0; at < sky.Pixels.Length; at++)
            {
                var polar = Math.PI * (at / sky.Width + 0.5) / sky.Height;
                var around = 2 * Math.PI * ((at % sky.Width + 0.5) / sky.Width - 0.5);
                var direction = new Float3(
                    (float)(Math.Sin(polar) * Math.Sin(around)), (float)Math.Cos(polar), (float)(-Math.Sin(polar) * Math.Cos(around)));
                sky.Pixels[at] = Float3.Max(radianceAlong(direction), Float3.All(0));
            }
            return sky;
        }

        /// <summary>The layout that the Python driver exchanges: i32 width and height, then f32 RGB.</summary>
        public static FloatImage ReadRaw(string path)
        {
            using (var reader = new BinaryReader(File.OpenRead(path)))
            {
                var image = new FloatImage(reader.ReadInt32(), reader.ReadInt32());
                for (var at = 0; at < image.Pixels.Length; at++) image.Pixels[at] = reader.ReadFloat3();
                return image;
            }
        }

        public void WriteRaw(string path) => AtomicFile.Write(path, writer =>
        {
            writer.Write(Width);
            writer.Write(Height);
            foreach (var pixel in Pixels) writer.Write(pixel);
        });

        /// <summary>Radiance's .hdr, without run-length coding.</summary>
        public void WriteHdr(string path) => AtomicFile.Write(path, writer =>
        {
            writer.Write(Encoding.ASCII.GetBytes($"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {Height} +X {Width}\n"));
            foreach (var pixel in Pixels)
            {
                var lit = pixel.Largest > 1e-30f;
                var exponent = lit ? (int)Math.Floor(Math.Log(pixel.Largest, 2)) + 1 : -128;
                for (var channel = 0; channel < 3; channel++)
                    writer.Write((byte)(lit ? Math.Min(Math.Round(pixel[channel] * Math.Pow(2, 8 - exponent)), 255) : 0));
                writer.Write((byte)(exponent + 128));
            }
        });

        /// <summary>sRGB, clipped at 1.</summary>
        public void WritePng(string path)
        {
            var texture = new SceneTexture(Width, Height);
            for (var at = 0; at < Pixels.Length; at++) texture.Set((Height - 1 - at / Width) * Width + at % Width, Pixels[at], 1);
            AtomicFile.Write(path, writer => writer.Write(Png.Encode(texture)));
        }
    }
}
