using System;
using System.Collections.Generic;
using System.Linq;
using UnityEditor;
using UnityEditor.Rendering;
using UnityEditor.SceneManagement;
using UnityEngine;
using UnityEngine.Rendering;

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
            Run(report, "neural light", noGraphics, () => FrameIsLit(false));
            Run(report, "neural light at half resolution", noGraphics, () => FrameIsLit(true));
            Run(report, "shaders", noGraphics, ShadersCompile);
        }

        public static void SceneIsRead()
        {
            Stage().transform.localScale = new Vector3(-2, 2, 0.2f);
            var scene = SceneReader.Read(new List<string>());
            var faces = Face.Of(scene);
            if (faces.Length != 12 || faces.Any(face => Float3.Dot(face.Normal, face.A) <= 0))
                throw new LightkilnException("a mirrored cube was not read as twelve faces that point outward");
            Expect("the albedo", scene.Materials[0].Albedo, Albedo.linear.ToFloat3());
            Expect("the sky", scene.Sky.Pixels[0], Ambient.linear.ToFloat3());
        }

        /// <summary>A wall must show albedo times E over π, the right way up, with no ambient light left.</summary>
        public static void FrameIsLit(bool halfResolution)
        {
            const int side = 64;
            Stage();
            var pose = new SceneCamera
            {
                position = new Float3(0, 0, -1.1f), forward = new Float3(0, 0, 1), up = new Float3(0, 1, 0), verticalDegrees = 90
            };
            var camera = CameraShot.CreateCamera(pose, 10);
            try
            {
                var weights = new WeightFile(KnownLight.Weights(), "test weights");
                var image = CameraShot.Take(camera, side, side, weights, new NeuralGISettings { halfResolution = halfResolution });
                foreach (var at in new[] { 12 * side + 20, 50 * side + 54 })
                {
                    var position = new Float3((at % side + 0.5f) / side * 2 - 1, 1 - (at / side + 0.5f) / side * 2, -0.1f);
                    Expect("a pixel", image.Pixels[at], Albedo.linear.ToFloat3() * KnownLight.Irradiance(position) * (float)(1 / Math.PI));
                }
            }
            finally
            {
                UnityEngine.Object.DestroyImmediate(camera.gameObject);
            }
        }

        /// <summary>Unity compiles a variant when it is first used, so this comes after drawing.</summary>
        public static void ShadersCompile()
        {
            var kernels = new[] { "NeuralGI", "Upsample" }.Select(name => Resources.Load<ComputeShader>("Lightkiln/" + name));
            var surfaces = new[] { "Correction", "Composite" }.Select(name => Resources.Load<Shader>("Lightkiln/" + name));
            var errors = kernels.SelectMany(shader => ShaderUtil.GetComputeShaderMessages(shader))
                .Concat(surfaces.SelectMany(shader => ShaderUtil.GetShaderMessages(shader)))
                .Where(message => message.severity == ShaderCompilerMessageSeverity.Error).Select(message => message.message).ToList();
            if (errors.Count > 0) throw new LightkilnException($"a shader of the package does not compile: {errors[0]}");
        }

        static readonly Color Albedo = new Color(0.9f, 0.7f, 0.5f), Ambient = new Color(0.4f, 0.9f, 0.6f);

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

        static GameObject Stage()
        {
            EditorSceneManager.NewScene(NewSceneSetup.EmptyScene);
            RenderSettings.ambientMode = AmbientMode.Flat;
            RenderSettings.ambientLight = Ambient;
            // Simple Lit reflects no environment, so the closed form is exact.
            var shader = Shader.Find("Universal Render Pipeline/Simple Lit");
            if (shader == null) throw new LightkilnException("URP's Simple Lit shader was not found");
            var material = new Material(shader);
            material.SetColor("_BaseColor", Albedo);
            var wall = GameObject.CreatePrimitive(PrimitiveType.Cube);
            wall.transform.localScale = new Vector3(2, 2, 0.2f);
            wall.GetComponent<Renderer>().sharedMaterial = material;
            return wall;
        }

        static void Expect(string what, Float3 found, Float3 right)
        {
            if (!found.IsFinite || (found - right).Abs.Largest > 0.04f * right.Largest)
                throw new LightkilnException(
                    $"{what} is ({found.x:0.###}; {found.y:0.###}; {found.z:0.###}) where ({right.x:0.###}; {right.y:0.###}; {right.z:0.###}) is right");
        }
    }
}
