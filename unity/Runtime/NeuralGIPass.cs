using System;
using UnityEngine;
using UnityEngine.Rendering;
using UnityEngine.Rendering.Universal;

namespace Lightkiln
{
    /// <summary>
    /// Evaluates the network and swaps its light for URP's ambient light. The RenderGraph and the
    /// older path each gather what the frame offers, and record the same commands.
    /// </summary>
    sealed partial class NeuralGIPass : ScriptableRenderPass, IDisposable
    {
        public bool HasDrawn { get; private set; }

        public NeuralGIPass(WeightFile weights)
        {
            if (QualitySettings.activeColorSpace != ColorSpace.Linear)
                throw new LightkilnException("neural light needs Player Settings > Color Space to be Linear");
            _evaluator = new NetworkEvaluator(weights);
            _composite = CoreUtils.CreateEngineMaterial(Resources.Load<Shader>("Lightkiln/Composite"));
            renderPassEvent = RenderPassEvent.AfterRenderingOpaques;
        }

        public void Enqueue(ScriptableRenderer renderer, NeuralGISettings settings)
        {
            _settings = settings;
            // The back buffer can be upside down against textures, so the frame must be in one.
            var inputs = ScriptableRenderPassInput.Depth | ScriptableRenderPassInput.Normal;
#if UNITY_6000_0_OR_NEWER
            requiresIntermediateTexture = true;
#else
            inputs |= ScriptableRenderPassInput.Color;
#endif
            ConfigureInput(inputs);
            renderer.EnqueuePass(this);
        }

        public void Dispose()
        {
            _evaluator.Dispose();
            CoreUtils.Destroy(_composite);
        }

        const string Label = "Lightkiln Neural GI";
        const int AddPass = 0, SubtractPass = 1, ShowPass = 2;

        static readonly int Irradiance = Shader.PropertyToID("_LightkilnIrradiance");
        static readonly int Correction = Shader.PropertyToID("_LightkilnCorrection");
        static bool _warnedOfStereo;

        readonly NetworkEvaluator _evaluator;
        readonly Material _composite;
        readonly Shader _correction = Resources.Load<Shader>("Lightkiln/Correction");
        NeuralGISettings _settings;

        static bool CanLight(RenderTextureDescriptor target)
        {
            if (target.dimension == TextureDimension.Tex2D) return true;
            if (!_warnedOfStereo) Debug.LogWarning("Lightkiln: single-pass stereo is not supported; use multi-pass.");
            _warnedOfStereo = true;
            return false;
        }

        // Unlit shaders have neither of these passes, and so get no light.
        RendererListParams LitObjects(Camera camera, CullingResults visible)
        {
            var drawing = new DrawingSettings(new ShaderTagId("UniversalForward"), new SortingSettings(camera))
            {
                overrideShader = _correction,
                perObjectData = PerObjectData.LightProbe | PerObjectData.Lightmaps,
                enableInstancing = false
            };
            drawing.SetShaderPassName(1, new ShaderTagId("UniversalForwardOnly"));
            return new RendererListParams(visible, drawing, new FilteringSettings(RenderQueueRange.opaque, _settings.layers));
        }

        void Record(CommandBuffer commands, ScreenView screen, RendererList objects, RenderTargetIdentifier frame)
        {
            var texture = NetworkEvaluator.Describe(screen.Width, screen.Height);
            commands.GetTemporaryRT(Irradiance, texture, FilterMode.Point);
            _evaluator.Record(commands, screen, _settings, Irradiance);
            commands.SetGlobalTexture(Irradiance, Irradiance);

            if (_settings.view == NeuralGIView.Lit)
            {
                texture.enableRandomWrite = false;
                commands.GetTemporaryRT(Correction, texture, FilterMode.Point);
                commands.SetRenderTarget(Correction);
                commands.ClearRenderTarget(false, true, Color.clear);
                commands.SetGlobalFloat("_LightkilnIntensity", _settings.intensity);
                commands.DrawRendererList(objects);

                commands.SetRenderTarget(frame);
                commands.SetGlobalTexture(Correction, Correction);
                Cover(commands, AddPass);
                Cover(commands, SubtractPass);
                commands.ReleaseTemporaryRT(Correction);
            }
            else
            {
                commands.SetRenderTarget(frame);
                Cover(commands, ShowPass);
            }
            commands.ReleaseTemporaryRT(Irradiance);
            HasDrawn = true;
        }

        void Cover(CommandBuffer commands, int pass)
            => commands.DrawProcedural(Matrix4x4.identity, _composite, pass, MeshTopology.Triangles, 3);
    }
}
