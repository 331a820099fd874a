using System;
using System.Collections.Generic;
using System.Linq;
using UnityEditor;
using UnityEditor.Rendering;
using UnityEngine;

namespace Lightkiln.Editor
{
    /// <summary>
    /// Checks against closed forms that only a real Editor and GPU can make. Each throws
    /// <see cref="LightkilnException"/> if it fails. Those with a scene replace the open one.
    /// </summary>
    public static class SelfTests
    {
        /// <summary>Adds a line for each check, which starts with "ok", "skipped" or "FAILED".</summary>
        public static void RunAll(ICollection<string> report)
        {
            var noGraphics = BakeDevice.HasGraphics ? null : "no graphics device";
            Run(report, "scene export", null, SceneIsRead);
            Run(report, "compute baker", noGraphics, () => GpuBake.Verify(Tracer.Compute));
            Run(report, "DXR baker", BakeDevice.SupportsDxr ? null : "DXR is not supported", () => GpuBake.Verify(Tracer.Dxr));
            Run(report, "a dark room under a bright sky", noGraphics, () => FrameIsLit(false));
            Run(report, "the same at half resolution", noGraphics, () => FrameIsLit(true));
            Run(report, "MSAA edges", noGraphics, FrameTests.EdgesHaveTheirOwnLight);
            Run(report, "moving objects, opaque and transparent", noGraphics, FrameTests.MovingObjectsAreLit);
            Run(report, "the Lightkiln/Lit shader", noGraphics, FrameTests.OwnShaderIsLitOnce);
            Run(report, "sky reflections", noGraphics, FrameTests.SkyReflectionIsDimmed);
            Run(report, "Unity's light is put back", noGraphics, FrameTests.UnityLightIsRestored);
            Run(report, "a volume's box", noGraphics ?? (FrameTests.HasFeature ? null : "no renderer has the Neural GI Feature"), FrameTests.VolumeLightsItsBox);
            Run(report, "shaders", noGraphics, ShadersCompile);
        }

        public static void SceneIsRead()
        {
            TestStage.Open().transform.localScale = new Vector3(-2, 2, 0.2f);
            var scene = SceneReader.Read(new List<string>());
            var faces = Face.Of(scene);
            if (faces.Length != 12 || faces.Any(face => Float3.Dot(face.Normal, face.A) <= 0))
                throw new LightkilnException("a mirrored cube was not read as twelve faces that point outward");
            TestStage.Expect("the albedo", scene.Materials[0].Albedo, TestStage.Albedo);
            TestStage.Expect("the sky", scene.Sky.Pixels[0], TestStage.Sky);
        }

        /// <summary>A dark wall must show albedo times E over π, the right way up, with none of the bright sky's light.</summary>
        public static void FrameIsLit(bool halfResolution) => FrameTests.DarkRoomIsLit(halfResolution);

        /// <summary>Unity compiles a variant when it is first used, so this comes after drawing.</summary>
        public static void ShadersCompile()
        {
            var kernels = new[] { "Tiles", "FastNeuralGI", "NeuralGI", "Upsample" }.Select(name => Resources.Load<ComputeShader>("Lightkiln/" + name));
            var surfaces = new[] { "Redraw", "RedrawTerrain", "Composite" }.Select(name => Resources.Load<Shader>("Lightkiln/" + name))
                .Append(Shader.Find("Lightkiln/Lit"));
            var errors = kernels.SelectMany(shader => ShaderUtil.GetComputeShaderMessages(shader))
                .Concat(surfaces.SelectMany(shader => ShaderUtil.GetShaderMessages(shader)))
                .Where(message => message.severity == ShaderCompilerMessageSeverity.Error).Select(message => message.message).ToList();
            if (errors.Count > 0) throw new LightkilnException($"a shader of the package does not compile: {errors[0]}");
        }

        static void Run(ICollection<string> report, string name, string reasonToSkip, Action check)
        {
            try
            {
                if (reasonToSkip == null) check();
                report.Add(reasonToSkip == null ? $"ok: {name}" : $"skipped: {name}: {reasonToSkip}");
            }
            catch (Exception error)
            {
                report.Add($"FAILED: {name}: {error.Message}");
            }
        }
    }
}
