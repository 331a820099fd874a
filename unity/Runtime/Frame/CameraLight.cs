using System;
using System.Collections.Generic;
using UnityEngine;
using UnityEngine.Rendering;
using UnityEngine.Rendering.Universal;

namespace Lightkiln
{
    /// <summary>
    /// One camera's frame. Before culling, Unity's ambient light is set aside, so that the passes
    /// only ever add. After the camera has drawn, everything is as it was.
    /// </summary>
    sealed class CameraLight : IDisposable
    {
        /// <summary>The owner fills this before <see cref="Begin"/>.</summary>
        public readonly List<LightSource> Sources = new List<LightSource>();
        public readonly UnityAmbient Ambient = new UnityAmbient();
        public readonly RendererProbes Renderers = new RendererProbes();
        public readonly ScreenLight Screen = new ScreenLight();
        public NeuralGISettings Settings { get; private set; }
        public bool IsDeferred { get; private set; }

        public CameraLight()
        {
            _evaluate = new NeuralGIPass(this, RenderPassEvent.AfterRenderingGbuffer);
            _redraw = new NeuralGIPass(this, RenderPassEvent.AfterRenderingOpaques);
        }

        /// <summary>A camera that <paramref name="hasScreenPasses"/> needs <see cref="Enqueue"/> next.</summary>
        public void Begin(Camera camera, ScriptableRenderer renderer, NeuralGISettings settings, bool hasScreenPasses)
        {
            End();
            if (!ShowsLitWorld(camera)) return;
            GeometryUtility.CalculateFrustumPlanes(camera, _frustum);
            var isSeen = false;
            foreach (var source in Sources) isSeen |= Sees(source.Region.Reach.ToBounds());
            if (!isSeen || !SetupChecks.Pass(renderer)) return;

            _current = this;
            RenderPipelineManager.endCameraRendering += OnCameraEnd;
            Settings = settings;
            IsDeferred = Defers(renderer);
            Ambient.Save();
            if (hasScreenPasses) SetAside();
            else LightFrom(camera.transform.position.ToFloat3());
        }

        public void Enqueue(ScriptableRenderer renderer)
        {
            if (_current != this || !_hasPasses) return;
            // Forward has no G-buffer. With depth priming, URP 17.5 would wait for one and never copy the depth.
            _evaluate.renderPassEvent = IsDeferred ? RenderPassEvent.AfterRenderingGbuffer : RenderPassEvent.BeforeRenderingGbuffer;
            _evaluate.Enqueue(renderer);
            _redraw.Enqueue(renderer);
        }

        /// <summary>Also called before anything that must not see the frame's state, as a camera can fail to end.</summary>
        public static void End()
        {
            if (_current == null) return;
            RenderPipelineManager.endCameraRendering -= OnCameraEnd;
            _current.Ambient.Restore();
            _current.Renderers.Restore();
            _current.Screen.ReturnTextures();
            _current._hasPasses = false;
            _current = null;
            ScreenLight.Withdraw();
        }

        public bool Sees(Bounds bounds) => GeometryUtility.TestPlanesAABB(_frustum, bounds);

        public bool Reaches(Bounds bounds)
        {
            foreach (var source in Sources)
                if (source.Region.Reach.ToBounds().Intersects(bounds)) return true;
            return false;
        }

        public void Dispose()
        {
            if (_current == this) End();
            Screen.Dispose();
            _evaluate.Dispose();
            _redraw.Dispose();
        }

        static CameraLight _current;

        readonly Plane[] _frustum = new Plane[6];
        readonly Float3[] _terms = new Float3[NetworkProbe.Terms];
        readonly NeuralGIPass _evaluate, _redraw;
        bool _hasPasses;

        static void OnCameraEnd(ScriptableRenderContext context, Camera camera) => End();

        // A camera that draws only depth gets no prepass and no colour target from URP. One with a
        // scene of its own shows a prefab in isolation, which is in no volume wherever it stands.
        static bool ShowsLitWorld(Camera camera)
            => (camera.targetTexture == null || camera.targetTexture.format != RenderTextureFormat.Depth) &&
               !camera.scene.IsValid() && !CoreUtils.IsSceneLightingDisabled(camera);

        // URP keeps its rendering path to itself, but only Deferred refuses overlay cameras. It
        // falls back to Forward for wireframes and on OpenGL.
        static bool Defers(ScriptableRenderer renderer)
            => !renderer.SupportsCameraStackingType(CameraRenderType.Overlay) && !GL.wireframe &&
               SystemInfo.graphicsDeviceType != GraphicsDeviceType.OpenGLCore && SystemInfo.graphicsDeviceType != GraphicsDeviceType.OpenGLES3;

        void SetAside()
        {
            _hasPasses = true;
            if (!IsDeferred) SetupChecks.WarnOfWind();
            KnownRenderers.Update();
            Renderers.Apply(this);
            Ambient.Replace(default(SphericalHarmonicsL2), 0);
        }

        // An overlay camera shows things at arm's length, which the light at the camera suits.
        void LightFrom(Float3 position)
        {
            var share = LightSource.Probe(Sources, position, _terms);
            var probe = UnityAmbient.Mix(Ambient.Probe, _terms, share, Settings.intensity);
            Ambient.Replace(probe, Ambient.Dimming(probe));
        }
    }
}
