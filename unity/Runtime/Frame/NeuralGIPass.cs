using System;
using System.Collections.Generic;
using System.Reflection;
using UnityEngine;
using UnityEngine.Rendering;
using UnityEngine.Rendering.Universal;

namespace Lightkiln
{
    /// <summary>
    /// Runs twice in a frame. Before anything is shaded, it evaluates and publishes the networks'
    /// light, and in Deferred adds it to the G-buffer. After the opaque objects, it draws those that
    /// still lack it. The RenderGraph and the older path each gather what the frame offers for this.
    /// </summary>
    sealed partial class NeuralGIPass : ScriptableRenderPass, IDisposable
    {
        /// <summary>Counts the frames lit, so that a picture without the light cannot pass for one with it.</summary>
        public static int Evaluations { get; private set; }

        public NeuralGIPass(CameraLight light, RenderPassEvent moment)
        {
            _light = light;
            renderPassEvent = moment;
            // A native render pass allows no compute shader. URP keeps a pass out of one only if a
            // feature enqueues it, which a capture's is not, and the switch is internal.
            typeof(ScriptableRenderPass).GetProperty("useNativeRenderPass", BindingFlags.Instance | BindingFlags.NonPublic)?.SetValue(this, false);
        }

        public void Enqueue(ScriptableRenderer renderer)
        {
            if (_composite == null) _composite = CoreUtils.CreateEngineMaterial(Resources.Load<Shader>("Lightkiln/Composite"));
#if UNITY_6000_0_OR_NEWER
            requiresIntermediateTexture = true;
#endif
            ConfigureInput(ScriptableRenderPassInput.Depth | ScriptableRenderPassInput.Normal);
            renderer.EnqueuePass(this);
        }

        public void Dispose() => CoreUtils.Destroy(_composite);

        // The passes of Composite.shader, and of the two Redraw shaders.
        const int LitPass = 0, SimpleLitPass = 1, ShowPass = 2;
        const int AddPass = 0, MarkPass = 1;

        readonly CameraLight _light;
        readonly List<RendererListParams> _draws = new List<RendererListParams>();
        readonly Shader _meshes = Resources.Load<Shader>("Lightkiln/Redraw"), _terrain = Resources.Load<Shader>("Lightkiln/RedrawTerrain");
        Material _composite;

        bool IsEarly => renderPassEvent < RenderPassEvent.AfterRenderingOpaques;
        bool ShowsDebugView => _light.Settings.view != NeuralGIView.Lit;
        string Label => IsEarly ? "Lightkiln Neural GI" : "Lightkiln Redraw";

        // Under dynamic resolution, the descriptor keeps the full size while the textures shrink.
        static ScreenView ViewOf(RenderTextureDescriptor target, Matrix4x4 view, Matrix4x4 projection) => new ScreenView
        {
            Width = target.useDynamicScale ? Mathf.CeilToInt(ScalableBufferManager.widthScaleFactor * target.width) : target.width,
            Height = target.useDynamicScale ? Mathf.CeilToInt(ScalableBufferManager.heightScaleFactor * target.height) : target.height,
            View = view, Projection = projection
        };

        // Fills _draws with the objects that this pass draws.
        void ChooseDraws(Camera camera, CullingResults visible, bool batchesDynamically)
        {
            _draws.Clear();
            var sorting = new SortingSettings(camera) { criteria = SortingCriteria.OptimizeStateChanges };
            var needs = _light.Renderers;
            if (IsEarly ? _light.IsDeferred && needs.MarksGBuffer : needs.RedrawsForward)
            {
                _draws.Add(Draw(_meshes, "UniversalForward", visible, sorting, batchesDynamically));
                if (Terrain.activeTerrain != null) _draws.Add(Draw(_terrain, "UniversalForward", visible, sorting, batchesDynamically));
            }
            if (!IsEarly && needs.RedrawsForwardOnly) _draws.Add(Draw(_meshes, "UniversalForwardOnly", visible, sorting, batchesDynamically));
        }

        RendererListParams Draw(Shader shader, string lightMode, CullingResults visible, SortingSettings sorting, bool batchesDynamically)
        {
            var drawing = new DrawingSettings(new ShaderTagId(lightMode), sorting)
            {
                overrideShader = shader,
                overrideShaderPassIndex = IsEarly ? MarkPass : AddPass,
                perObjectData = PerObjectData.Lightmaps,
                enableInstancing = true,
#if !UNITY_6000_6_OR_NEWER
#pragma warning disable 618
                // Batching moves vertices on the CPU, so it must be as it was for the depths to be equal.
                enableDynamicBatching = batchesDynamically
#pragma warning restore 618
#endif
            };
            var queues = shader == _terrain
                ? new RenderQueueRange(KnownRenderers.FirstTerrainQueue, KnownRenderers.LastTerrainQueue)
                : new RenderQueueRange(KnownRenderers.LastTerrainQueue + 1, KnownRenderers.LastOpaqueQueue);
            return new RendererListParams(visible, drawing, new FilteringSettings(queues));
        }

        void Publish(CommandBuffer commands, ScreenView screen, CullingResults visible)
        {
            _light.Screen.Evaluate(commands, screen, _light.Sources, _light.Settings, ShowsDebugView ? 1 : _light.Settings.intensity);
            _light.Screen.Bind(commands, null);
            _light.Ambient.Publish(commands, visible);
            Evaluations++;
        }

        // The stencil lets each pixel through one of the two.
        void LightGBuffer(CommandBuffer commands)
        {
            Cover(commands, LitPass);
            Cover(commands, SimpleLitPass);
        }

        void Cover(CommandBuffer commands, int pass)
            => commands.DrawProcedural(Matrix4x4.identity, _composite, pass, MeshTopology.Triangles, 3);
    }
}
