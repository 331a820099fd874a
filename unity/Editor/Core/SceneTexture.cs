using System;
using System.Linq;

namespace Lightkiln.Editor
{
    public enum Wrap { Repeat, Clamp, Mirror }

    /// <summary>sRGB colour and linear alpha, four bytes a texel, bottom row first as in Unity.</summary>
    public sealed class SceneTexture
    {
        public readonly int Width, Height;
        public readonly byte[] Rgba;
        public Wrap WrapU, WrapV;

        public SceneTexture(int width, int height)
        {
            Width = width;
            Height = height;
            Rgba = new byte[4 * width * height];
        }

        public Float3 Mean()
        {
            double red = 0, green = 0, blue = 0;
            for (var at = 0; at < Rgba.Length; at += 4)
            {
                red += Linear[Rgba[at]];
                green += Linear[Rgba[at + 1]];
                blue += Linear[Rgba[at + 2]];
            }
            return new Float3((float)red, (float)green, (float)blue) * (1f / (Width * Height));
        }

        public void Set(int texel, Float3 colour, float alpha)
        {
            for (var channel = 0; channel < 3; channel++) Rgba[4 * texel + channel] = ToSrgb(colour[channel]);
            Rgba[4 * texel + 3] = (byte)Math.Round(255 * alpha);
        }

        /// <summary>Averaged in linear light, so that the surface reflects as much as before.</summary>
        public SceneTexture Shrunk(int longestSide)
        {
            if (Width <= longestSide && Height <= longestSide) return this;
            var small = new SceneTexture(Math.Min(Width, longestSide), Math.Min(Height, longestSide));
            var colours = new Float3[small.Width * small.Height];
            float[] alphas = new float[colours.Length], counts = new float[colours.Length];
            for (int y = 0, at = 0; y < Height; y++)
            for (var x = 0; x < Width; x++, at += 4)
            {
                var texel = y * small.Height / Height * small.Width + x * small.Width / Width;
                colours[texel] += new Float3(Linear[Rgba[at]], Linear[Rgba[at + 1]], Linear[Rgba[at + 2]]);
                alphas[texel] += Rgba[at + 3] / 255f;
                counts[texel]++;
            }
            for (var texel = 0; texel < colours.Length; texel++)
                small.Set(texel, colours[texel] * (1 / counts[texel]), alphas[texel] / counts[texel]);
            return small;
        }

        static readonly float[] Linear = Enumerable.Range(0, 256).Select(level => level / 255.0)
            .Select(v => (float)(v <= 0.04045 ? v / 12.92 : Math.Pow((v + 0.055) / 1.055, 2.4))).ToArray();

        static byte ToSrgb(double v)
            => (byte)Math.Round(255 * (v >= 1 ? 1 : v > 0.0031308 ? 1.055 * Math.Pow(v, 1 / 2.4) - 0.055 : v > 0 ? 12.92 * v : 0));
    }
}
