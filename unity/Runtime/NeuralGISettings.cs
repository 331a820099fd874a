using System;
using UnityEngine;

namespace Lightkiln
{
    /// <summary>What the frame shows. NeuralGI.compute knows these by number.</summary>
    public enum NeuralGIView { Lit, Irradiance, Depth, RawOutput, HiddenActivations, UnclampedOutput, NormalisedPosition }

    [Serializable]
    public sealed class NeuralGISettings
    {
        [Tooltip("Scales the neural light. 1 is physically right."), Min(0)]
        public float intensity = 1;

        [Tooltip("Evaluate a quarter of the pixels, and fill in the rest along surfaces.")]
        public bool halfResolution = true;

        [Tooltip("Renderers on other layers keep Unity's ambient light.")]
        public LayerMask layers = -1;

        [Tooltip("In Forward, renderers on these layers get one light probe each in place of light for each pixel. " +
                 "Use it for materials that move their vertices.")]
        public LayerMask probeLayers;

        [Tooltip("Debug views replace the opaque picture. Negative values are striped.")]
        public NeuralGIView view;
    }
}
