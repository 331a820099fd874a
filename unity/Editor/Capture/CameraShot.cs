using System;
using UnityEditor;
using UnityEngine;
using UnityEngine.Rendering;
using UnityEngine.Rendering.Universal;
using Object = UnityEngine.Object;

namespace Lightkiln.Editor
{
    /// <summary>Renders a camera at once, as batchmode needs, under given weights.</summary>
    public static class CameraShot
    {
        /// <summary>A hidden camera without post-processing; destroy its game object afterwards.</summary>
        public static Camera CreateCamera(SceneCamera pose, float farthest)
        {
            var camera = new GameObject("Lightkiln camera") { hideFlags = HideFlags.HideAndDontSave }.AddComponent<Camera>();
            camera.enabled = false;
            camera.transform.SetPositionAndRotation(pose.position.ToVector3(), Quaternion.LookRotation(pose.forward.ToVector3(), pose.up.ToVector3()));
            camera.orthographic = pose.orthographicHeight > 0;
            if (camera.orthographic) camera.orthographicSize = pose.orthographicHeight / 2;
            else camera.fieldOfView = pose.verticalDegrees;
            camera.nearClipPlane = Math.Min(0.05f, farthest / 1000);
            camera.farClipPlane = farthest;
            camera.allowHDR = true;
            camera.GetUniversalAdditionalCameraData().renderPostProcessing = false;
            return camera;
        }

        /// <summary>The picture passes through the colour format that the Game view has with HDR on.</summary>
        public static FloatImage Take(Camera camera, int width, int height, WeightFile weights, NeuralGISettings settings)
            => Take(camera, new RenderTextureDescriptor(width, height, HdrFormat, DepthBits), weights, settings);

        internal const int DepthBits = 24;

        internal static UniversalRenderPipelineAsset Pipeline
            => GraphicsSettings.currentRenderPipeline as UniversalRenderPipelineAsset
               ?? throw new LightkilnException("the project does not use URP: assign a URP asset in Graphics Settings");

        /// <summary>URP draws in its target's format, so half floats here would hide what rounding does to a game.</summary>
        internal static RenderTextureFormat GameFormat => Pipeline.supportsHDR ? HdrFormat : RenderTextureFormat.ARGB32;

        internal static FloatImage Take(Camera camera, RenderTextureDescriptor target, WeightFile weights, NeuralGISettings settings)
        {
            BakeDevice.RequireGraphics();
            using (var light = new NeuralGIOverride(camera, weights, settings))
            {
                var image = Render(camera, target);
                if (!light.HasDrawn) throw new LightkilnException($"{camera.name}: its renderer did not run the neural pass; use a Universal Renderer");
                return image;
            }
        }

        /// <summary>The picture as the project's own renderer features light it.</summary>
        internal static FloatImage Render(Camera camera, RenderTextureDescriptor description)
        {
            // A variant that is still compiling would be drawn in cyan.
            var wasAsynchronous = ShaderUtil.allowAsyncCompilation;
            ShaderUtil.allowAsyncCompilation = false;
            var target = RenderTexture.GetTemporary(description);
            try
            {
                // Asking also makes the pipeline, which a batchmode Editor has not yet done.
                var request = new RenderPipeline.StandardRequest { destination = target };
                if (!RenderPipeline.SupportsRenderRequest(camera, request))
                    throw new LightkilnException("this version of URP cannot render on request; use 14.0.8 or later");
                RenderPipeline.SubmitRenderRequest(camera, request);
                return ReadBack(target);
            }
            finally
            {
                RenderTexture.ReleaseTemporary(target);
                ShaderUtil.allowAsyncCompilation = wasAsynchronous;
            }
        }

        static RenderTextureFormat HdrFormat
            => Pipeline.hdrColorBufferPrecision == HDRColorBufferPrecision._32Bits && !Graphics.preserveFramebufferAlpha &&
               SystemInfo.SupportsRenderTextureFormat(RenderTextureFormat.RGB111110Float)
                ? RenderTextureFormat.RGB111110Float : RenderTextureFormat.ARGBHalf;

        static FloatImage ReadBack(RenderTexture target)
        {
            var image = new FloatImage(target.width, target.height);
            var copy = new Texture2D(image.Width, image.Height, TextureFormat.RGBAFloat, 1, true);
            var wasActive = RenderTexture.active;
            // The copy resolves MSAA and unpacks the format, which ReadPixels does not do everywhere.
            var plain = RenderTexture.GetTemporary(new RenderTextureDescriptor(image.Width, image.Height, RenderTextureFormat.ARGBFloat, 0));
            Graphics.Blit(target, plain);
            RenderTexture.active = plain;
            copy.ReadPixels(new Rect(0, 0, image.Width, image.Height), 0, 0);
            RenderTexture.active = wasActive;
            RenderTexture.ReleaseTemporary(plain);
            var bottomFirst = copy.GetPixels();
            Object.DestroyImmediate(copy);
            for (var at = 0; at < bottomFirst.Length; at++)
                image.Pixels[(image.Height - 1 - at / image.Width) * image.Width + at % image.Width] = bottomFirst[at].ToFloat3();
            return image;
        }
    }
}
