using System;

namespace Lightkiln
{
    /// <summary>A network from <c>lightkiln envmap</c>, as EnvironmentNetwork.hlsl reads it.</summary>
    public static class EnvironmentLayers
    {
        public const int Rows = 101;

        /// <summary>Four numbers for each row.</summary>
        public static float[] Pack(WeightFile weights)
        {
            var inputs = weights.ToShaderInputs();
            var encodesPosition = inputs.Integers["_EncodingSize"] != 0 || inputs.Integers["_Features"] != 0;
            if (encodesPosition || weights.HiddenWidth != 16 || weights.HiddenLayers != 2)
                throw new LightkilnException($"{weights.Name}: not an environment map's network; `lightkiln envmap` makes one");
            var layers = (float[])inputs.Buffers["_Layers"].Data;
            var rows = new float[4 * Rows];
            Array.Copy(layers, rows, 4 * HiddenRows);
            // The general layout has twelve outputs, of which these networks use three.
            for (var i = 0; i < Rows - HiddenRows; i++) Array.Copy(layers, 4 * HiddenRows + 12 * i, rows, 4 * (HiddenRows + i), 3);
            return rows;
        }

        const int HiddenRows = 84;
    }
}
