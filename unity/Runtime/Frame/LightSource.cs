using System;
using System.Collections.Generic;

namespace Lightkiln
{
    /// <summary>A network and where it gives light. Where sources overlap, their light is averaged by their shares.</summary>
    struct LightSource
    {
        public NetworkEvaluator Network;
        public LitRegion Region;

        /// <summary>Fills <paramref name="terms"/> with the networks' light at a point, and returns the share of the light that it is.</summary>
        public static float Probe(List<LightSource> sources, Float3 position, Float3[] terms)
        {
            Array.Clear(terms, 0, terms.Length);
            var total = 0f;
            foreach (var source in sources) total += source.Region.ShareAt(position);
            foreach (var source in sources)
            {
                var share = source.Region.ShareAt(position);
                if (share > 0) source.Network.Probe.AddTo(terms, position, share / Math.Max(total, 1));
            }
            return Math.Min(total, 1);
        }

        /// <summary>Changes when the light does.</summary>
        public static int Stamp(List<LightSource> sources)
        {
            var stamp = 0;
            foreach (var source in sources)
            {
                var region = source.Region;
                stamp = 31 * stamp + source.Network.GetHashCode();
                stamp = 31 * stamp + region.Share.GetHashCode();
                stamp = 31 * stamp + (region.Fade + region.Box.Min.Sum + 2 * region.Box.Max.Sum).GetHashCode();
            }
            return stamp;
        }
    }
}
