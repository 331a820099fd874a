using System;
using System.Collections.Generic;
using System.Linq;
using UnityEngine;
using UnityEngine.Rendering;

namespace Lightkiln.Editor
{
    /// <summary>The scene's Environment Lighting as radiance: the very light that the network replaces.</summary>
    static class SkyReader
    {
        public static FloatImage Read(ICollection<string> notes)
        {
            var top = RenderSettings.ambientSkyColor.linear.ToFloat3();
            if (RenderSettings.ambientMode == AmbientMode.Trilight)
            {
                Float3 horizon = RenderSettings.ambientEquatorColor.linear.ToFloat3(), ground = RenderSettings.ambientGroundColor.linear.ToFloat3();
                return FloatImage.Sky(d => horizon + ((d.y > 0 ? top : ground) - horizon) * Math.Abs(d.y));
            }
            if (RenderSettings.ambientMode == AmbientMode.Flat || RenderSettings.skybox == null) return FloatImage.Sky(_ => top);

            // A skybox cannot be drawn without a graphics device, but its probe is stored with the scene.
            var probe = RenderSettings.ambientProbe;
            var terms = Enumerable.Range(0, 9).Select(i => new Float3(probe[0, i], probe[1, i], probe[2, i])).ToArray();
            var sky = FloatImage.Sky(d => Harmonics.Radiance(terms, d));
            if (sky.IsBlack)
                notes.Add("the skybox's ambient probe is black. If the sky should give light, click Generate Lighting in the " +
                          "Lighting window and save the scene, or set scene.sky or scene.envmap in params.yaml");
            return sky;
        }
    }
}
