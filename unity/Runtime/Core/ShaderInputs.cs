using System;
using System.Collections.Generic;

namespace Lightkiln
{
    /// <summary>
    /// Uniforms and buffers by their HLSL names. Being plain data, the same values can be bound in
    /// Unity and in tests that run the shaders on a CPU.
    /// </summary>
    public sealed class ShaderInputs
    {
        public struct Block
        {
            /// <summary>32-bit numbers.</summary>
            public Array Data;
            public int NumbersPerElement;
        }

        public readonly Dictionary<string, int> Integers = new Dictionary<string, int>();
        public readonly Dictionary<string, Float3> Vectors = new Dictionary<string, Float3>();
        public readonly Dictionary<string, Block> Buffers = new Dictionary<string, Block>();

        public void SetBuffer(string name, Array data, int numbersPerElement)
            => Buffers[name] = new Block { Data = data, NumbersPerElement = numbersPerElement };
    }
}
