using System;

namespace Lightkiln
{
    /// <summary>Where a network gives light: all of its share in a box, fading to none outside. Region.hlsl does the same.</summary>
    struct LitRegion
    {
        public Box Box;
        public float Fade, Share;

        public static LitRegion Everywhere => new LitRegion { Box = new Box(Float3.All(-1e15f), Float3.All(1e15f)), Share = 1 };

        /// <summary>A millimetre at least, as a level's outer walls lie on its box and round to either side.</summary>
        public float PerFade => 1 / Math.Max(Fade, 1e-3f);

        public Box Reach => Box.Grown(1 / PerFade);

        public float ShareAt(Float3 position)
        {
            var outside = (position - Float3.Min(Float3.Max(position, Box.Min), Box.Max)).Length;
            var inside = Math.Max(1 - outside * PerFade, 0);
            return Share * inside * inside * (3 - 2 * inside);
        }
    }
}
