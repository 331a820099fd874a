using System;
using System.Collections.Generic;
using UnityEngine;
using UnityEngine.Rendering;

namespace Lightkiln
{
    /// <summary><see cref="ShaderInputs"/> with its buffers on the GPU.</summary>
    public sealed class GpuInputs : IDisposable
    {
        public ShaderInputs Uniforms { get; } = new ShaderInputs();
        public Dictionary<string, GraphicsBuffer> Buffers { get; } = new Dictionary<string, GraphicsBuffer>();

        /// <summary>Adds or replaces inputs. <paramref name="owner"/> names them in a fault.</summary>
        public void Upload(ShaderInputs inputs, string owner)
        {
            foreach (var pair in inputs.Integers) Uniforms.Integers[pair.Key] = pair.Value;
            foreach (var pair in inputs.Vectors) Uniforms.Vectors[pair.Key] = pair.Value;
            foreach (var pair in inputs.Buffers)
            {
                var block = pair.Value;
                var bytes = 4L * block.Data.Length;
                if (bytes > SystemInfo.maxGraphicsBufferSize)
                    throw new LightkilnException(
                        $"{owner}: needs a buffer of {bytes >> 20} MiB; this GPU allows {SystemInfo.maxGraphicsBufferSize >> 20}");
                if (Buffers.TryGetValue(pair.Key, out var earlier)) earlier.Dispose();
                // Unity refuses an empty buffer, and a kernel with an unbound one.
                var count = Math.Max(block.Data.Length / block.NumbersPerElement, 1);
                var buffer = Buffers[pair.Key] = new GraphicsBuffer(GraphicsBuffer.Target.Structured, count, 4 * block.NumbersPerElement);
                if (bytes > 0) buffer.SetData(block.Data);
            }
        }

        public void Bind(CommandBuffer commands, ComputeShader shader, int kernel)
        {
            foreach (var pair in Uniforms.Integers) commands.SetComputeIntParam(shader, pair.Key, pair.Value);
            foreach (var pair in Uniforms.Vectors) commands.SetComputeVectorParam(shader, pair.Key, pair.Value.ToVector4());
            foreach (var pair in Buffers) commands.SetComputeBufferParam(shader, kernel, pair.Key, pair.Value);
        }

        public void Dispose()
        {
            foreach (var buffer in Buffers.Values) buffer.Dispose();
            Buffers.Clear();
        }
    }
}
