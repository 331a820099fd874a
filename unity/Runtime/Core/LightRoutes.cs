using System;

namespace Lightkiln
{
    /// <summary>How a material on a renderer gets its indirect light.</summary>
    enum LightRoute
    {
        /// <summary>It takes none.</summary>
        Unlit,
        /// <summary>Deferred's full-screen pass.</summary>
        GBuffer,
        /// <summary>Its own shader reads the published light.</summary>
        OwnShader,
        /// <summary>It is drawn a second time.</summary>
        Redraw,
        /// <summary>The network is evaluated at one point, and handed to it as a light probe.</summary>
        Probe,
        /// <summary>It has the light that Unity would have given it.</summary>
        Kept
    }

    /// <summary>What is known of a material and its renderer.</summary>
    [Flags]
    enum Traits
    {
        None = 0,
        Unlit = 1 << 0,
        Opaque = 1 << 1,
        ForwardPass = 1 << 2,
        ForwardOnlyPass = 1 << 3,
        GBufferPass = 1 << 4,
        NormalsPass = 1 << 5,
        NormalsOnlyPass = 1 << 6,
        ReadsLightkiln = 1 << 7,
        /// <summary>A second draw would put its vertices elsewhere, or would take it for terrain.</summary>
        CannotBeRedrawn = 1 << 8,
        KeepsUnityLight = 1 << 9,
        WantsProbe = 1 << 10
    }

    static class LightRoutes
    {
        public static LightRoute Of(Traits traits, bool deferred)
        {
            if (traits.Has(Traits.Unlit)) return LightRoute.Unlit;
            if (traits.Has(Traits.KeepsUnityLight)) return LightRoute.Kept;
            if (!traits.Has(Traits.Opaque)) return LightRoute.Probe;
            if (deferred && FillsGBuffer(traits)) return LightRoute.GBuffer;
            var isInPrepass = traits.Has(deferred ? Traits.NormalsOnlyPass : Traits.NormalsPass | Traits.NormalsOnlyPass);
            if (!isInPrepass || traits.Has(Traits.WantsProbe)) return LightRoute.Probe;
            if (traits.Has(Traits.ReadsLightkiln)) return LightRoute.OwnShader;
            return traits.Has(Traits.ForwardPass | Traits.ForwardOnlyPass) && !traits.Has(Traits.CannotBeRedrawn) ? LightRoute.Redraw : LightRoute.Probe;
        }

        public static bool Has(this Traits traits, Traits any) => (traits & any) != 0;

        /// <summary>Unlit and forward-only shaders can have a G-buffer pass too, but URP does not light it.</summary>
        public static bool FillsGBuffer(Traits traits) => traits.Has(Traits.Opaque) && traits.Has(Traits.GBufferPass) && traits.Has(Traits.ForwardPass);
    }
}
