using System;
using UnityEngine;
using UnityEngine.Rendering;

namespace Lightkiln
{
    /// <summary>A transfer file on the GPU, and the textures that PrtSample.hlsl reads.</summary>
    public sealed class PrtRelighter : IDisposable
    {
        public TransferFile Transfer { get; }
        public PrtLighting Lighting { get; }

        public PrtRelighter(TransferFile transfer)
        {
            if (!SystemInfo.supportsComputeShaders) throw new LightkilnException("this graphics device has no compute shaders");
            if (Math.Max(Slabs * transfer.Height, Math.Max(transfer.Width, transfer.Depth)) > LargestTexture)
                throw new LightkilnException($"{transfer.Name}: too many probes along one side for a 3D texture; raise the spacing");
            Transfer = transfer;
            Lighting = new PrtLighting(transfer);
            _turns = new PrtRoundRobin(transfer.ProbeCount, transfer.BrickCount);
            _inputs.Upload(transfer.ToShaderInputs(), transfer.Name);

            // Halves are signed, as coefficients are; R11G11B10 and normalised formats would cut them off at zero.
            var format = NetworkEvaluator.Describe(transfer.Width, Slabs * transfer.Height);
            format.dimension = TextureDimension.Tex3D;
            format.volumeDepth = transfer.Depth;
            _light = new RenderTexture(format) { hideFlags = HideFlags.HideAndDontSave };
            _light.Create();
            _reach = Volume(transfer.Width, transfer.Height, transfer.Depth, transfer.ReachTexels());
            var slots = Math.Max(transfer.GainSlots, 1);
            int width = Math.Min(slots, GainSide), height = Math.Min(slots / width, GainSide);
            _gains = Volume(width, height, slots / (width * height), transfer.GainTexels());
        }

        /// <summary>Relights the next <paramref name="probes"/>; each time round the volume adds a bounce.</summary>
        public void Update(int probes)
        {
            if (_lighting == null || 4 * _lighting.count != Lighting.Rows.Length)
            {
                _lighting?.Dispose();
                _lighting = new GraphicsBuffer(GraphicsBuffer.Target.Structured, Lighting.Rows.Length / 4, 16);
            }
            _lighting.SetData(Lighting.Rows);
            var commands = CommandBufferPool.Get("Lightkiln PRT");
            commands.SetComputeIntParam(_shader, "_LightCount", Lighting.Count);
            commands.SetComputeTextureParam(_shader, PublishProbes, "_Light", _light);
            while (probes > 0)
            {
                var run = _turns.Next(probes);
                Dispatch(commands, ShadeBricks, run.FirstBrick, run.Bricks, Lanes);
                Dispatch(commands, GatherProbes, run.FirstProbe, run.Probes, 1);
                Dispatch(commands, PublishProbes, run.FirstProbe, run.Probes, Lanes);
                probes -= run.Probes;
            }
            Graphics.ExecuteCommandBuffer(commands);
            CommandBufferPool.Release(commands);

            var origin = Transfer.Origin;
            Shader.SetGlobalTexture("_LightkilnPrtLight", _light);
            Shader.SetGlobalTexture("_LightkilnPrtReach", _reach);
            Shader.SetGlobalVector("_LightkilnPrtShape", new Vector4(Transfer.Width, Transfer.Height, Transfer.Depth, Transfer.GainSlots));
            Shader.SetGlobalTexture("_LightkilnPrtGains", _gains);
            Shader.SetGlobalVector(Origin, new Vector4(origin.x, origin.y, origin.z, 1 / Transfer.Spacing));
        }

        public void Dispose()
        {
            Shader.SetGlobalVector(Origin, new Vector4(0, 0, 0, 0));
            _inputs.Dispose();
            _lighting?.Dispose();
            CoreUtils.Destroy(_light);
            CoreUtils.Destroy(_reach);
            CoreUtils.Destroy(_gains);
        }

        // The kernels, in the order of their pragmas.
        const int ShadeBricks = 0, GatherProbes = 1, PublishProbes = 2;
        const int Lanes = 64, Slabs = 7, GainSide = 128, LargestTexture = 2048;

        static readonly int Origin = Shader.PropertyToID("_LightkilnPrtOrigin");

        readonly ComputeShader _shader = Resources.Load<ComputeShader>("Lightkiln/PrtRelight");
        readonly GpuInputs _inputs = new GpuInputs();
        readonly PrtRoundRobin _turns;
        readonly RenderTexture _light;
        readonly Texture3D _reach, _gains;
        GraphicsBuffer _lighting;

        static Texture3D Volume(int width, int height, int depth, float[] texels)
        {
            var texture = new Texture3D(width, height, depth, TextureFormat.RGBAFloat, false) { hideFlags = HideFlags.HideAndDontSave };
            texture.SetPixelData(texels, 0);
            texture.Apply();
            return texture;
        }

        void Dispatch(CommandBuffer commands, int kernel, int first, int count, int itemsPerGroup)
        {
            if (count == 0) return;
            _inputs.Bind(commands, _shader, kernel);
            commands.SetComputeBufferParam(_shader, kernel, "_Lighting", _lighting);
            commands.SetComputeIntParam(_shader, "_First", first);
            commands.SetComputeIntParam(_shader, "_Count", count);
            commands.DispatchCompute(_shader, kernel, (count + itemsPerGroup - 1) / itemsPerGroup, 1, 1);
        }
    }
}
