using UnityEngine;
using UnityEngine.Rendering;

namespace Lightkiln.Editor
{
    sealed class ComputeDevice : BakeDevice
    {
        public ComputeDevice(Bvh bvh) => Upload(ScenePacker.PackTree(bvh));

        public override string Name => "compute";

        protected override void Dispatch(int rows)
        {
            using (var commands = new CommandBuffer())
            {
                Inputs.Bind(commands, _shader, Kernel);
                commands.DispatchCompute(_shader, Kernel, (rows + Group - 1) / Group, 1, 1);
                Graphics.ExecuteCommandBuffer(commands);
            }
        }

        const int Kernel = 0, Group = 64;

        readonly ComputeShader _shader = LoadShader<ComputeShader>("BakeCompute.compute");
    }
}
