using System;
using UnityEditor.SceneManagement;
using UnityEngine;
using UnityEngine.Rendering;

namespace Lightkiln.Editor
{
    /// <summary>
    /// The self-tests' scene: a wall that fills the picture, whose known light is a thirtieth of the
    /// sky's. Pictures have the Game view's own colour format.
    /// </summary>
    static class TestStage
    {
        public const int Side = 64;
        /// <summary>The depth of the wall's face, and of the things before it.</summary>
        public const float WallZ = -0.1f, TileZ = -0.6f;
        public const string SimpleLit = "Universal Render Pipeline/Simple Lit";

        public static Float3 Albedo => AlbedoColour.linear.ToFloat3();
        public static Float3 Sky => SkyColour.linear.ToFloat3();
        public static WeightFile Weights => new WeightFile(KnownLight.DarkWeights(), "test weights");

        /// <summary>Replaces the open scene, and returns the wall. Simple Lit reflects no sky, so the closed form is exact.</summary>
        public static Renderer Open(string shader = SimpleLit)
        {
            EditorSceneManager.NewScene(NewSceneSetup.EmptyScene);
            RenderSettings.ambientMode = AmbientMode.Flat;
            RenderSettings.ambientLight = SkyColour;
            RenderSettings.reflectionIntensity = 0;
            return Slab(Material(shader), new Vector3(0, 0, 0), new Vector3(2.2f, 2.2f, -2 * WallZ));
        }

        /// <summary>A thin square that faces the camera, a quarter of the picture wide.</summary>
        public static Renderer Tile() => Slab(Material(SimpleLit), new Vector3(0, 0, TileZ), new Vector3(0.25f, 0.25f, 1e-4f));

        public static Material Material(string shaderName)
        {
            var shader = Shader.Find(shaderName);
            if (shader == null) throw new LightkilnException($"the shader {shaderName} was not found");
            var material = new Material(shader);
            material.SetColor("_BaseColor", AlbedoColour);
            return material;
        }

        /// <summary>With no settings, the project's own renderer features light the picture.</summary>
        public static FloatImage Picture(NeuralGISettings settings, int samples = 1)
        {
            var pose = new SceneCamera { position = new Float3(0, 0, EyeZ), forward = new Float3(0, 0, 1), up = new Float3(0, 1, 0), verticalDegrees = 90 };
            var camera = CameraShot.CreateCamera(pose, 10);
            var target = new RenderTextureDescriptor(Side, Side, CameraShot.GameFormat, CameraShot.DepthBits) { msaaSamples = samples, sRGB = true };
            var projectSamples = CameraShot.Pipeline.msaaSampleCount;
            try
            {
                CameraShot.Pipeline.msaaSampleCount = samples;
                return settings == null ? CameraShot.Render(camera, target) : CameraShot.Take(camera, target, Weights, settings);
            }
            finally
            {
                CameraShot.Pipeline.msaaSampleCount = projectSamples;
                UnityEngine.Object.DestroyImmediate(camera.gameObject);
            }
        }

        /// <summary>Where a pixel's ray meets the plane at <paramref name="z"/>.</summary>
        public static Float3 PointAt(int pixel, float z)
            => new Float3(((pixel % Side + 0.5f) / Side * 2 - 1) * (z - EyeZ), (1 - (pixel / Side + 0.5f) / Side * 2) * (z - EyeZ), z);

        /// <summary>The right colour of a surface there: albedo times E over π.</summary>
        public static Float3 Lit(int pixel, float z) => Albedo * KnownLight.DarkIrradiance(PointAt(pixel, z)) * (float)(1 / Math.PI);

        public static void Expect(string what, Float3 found, Float3 right)
        {
            if (!found.IsFinite || (found - right).Abs.Largest > 0.06f * right.Largest)
                throw new LightkilnException(
                    $"{what} is ({found.x:0.####}; {found.y:0.####}; {found.z:0.####}) where ({right.x:0.####}; {right.y:0.####}; {right.z:0.####}) is right");
        }

        const float EyeZ = -1.1f;

        static readonly Color AlbedoColour = new Color(0.9f, 0.8f, 0.85f), SkyColour = new Color(0.85f, 0.9f, 1);

        static Renderer Slab(Material material, Vector3 position, Vector3 size)
        {
            var renderer = GameObject.CreatePrimitive(PrimitiveType.Cube).GetComponent<Renderer>();
            renderer.transform.position = position;
            renderer.transform.localScale = size;
            renderer.sharedMaterial = material;
            return renderer;
        }
    }
}
