using System;
using System.Collections.Generic;
using UnityEngine;
using UnityEngine.Rendering;

namespace Lightkiln
{
    /// <summary>The networks' light over a camera's picture, as the textures and uniforms of Published.hlsl.</summary>
    sealed class ScreenLight : IDisposable
    {
        /// <summary>Each of the compute shaders has one kernel.</summary>
        public const int Kernel = 0;

        public ComputeShader TileShader { get; } = Resources.Load<ComputeShader>("Lightkiln/Tiles");

        public void Evaluate(CommandBuffer commands, ScreenView screen, List<LightSource> sources, NeuralGISettings settings, float intensity)
        {
            ReturnTextures();
            _screen = screen;
            _step = settings.halfResolution ? 2 : 1;
            var texture = NetworkEvaluator.Describe((screen.Width + _step - 1) / _step, (screen.Height + _step - 1) / _step);
            _planes = Borrow(texture);
            int across = (texture.width + Tile - 1) / Tile, down = (texture.height + Tile - 1) / Tile;
            if (_groups == null) _groups = new GraphicsBuffer(GraphicsBuffer.Target.IndirectArguments | GraphicsBuffer.Target.Raw, NoTiles.Length, 4);
            if (_tiles == null || _tiles.count < across * down)
            {
                _tiles?.Dispose();
                _tiles = new GraphicsBuffer(GraphicsBuffer.Target.Structured, across * down, 4);
            }
            for (var index = 0; index < sources.Count; index++)
            {
                // Not every device can read the texture that it writes, so two take turns to hold the sum.
                var earlier = _light;
                _light = _spare != null ? _spare : Borrow(texture);
                _spare = earlier;

                var region = sources[index].Region;
                var mix = new Vector4(region.Share, intensity, region.PerFade, index > 0 ? 1 : 0);
                commands.SetBufferData(_groups, NoTiles);
                BindRegion(commands, TileShader, region, mix);
                Set(commands, TileShader, "_Planes", _planes);
                commands.SetComputeBufferParam(TileShader, Kernel, "_Groups", _groups);
                commands.DispatchCompute(TileShader, Kernel, across, down, 1);

                var shader = sources[index].Network.Bind(commands, settings.view);
                BindRegion(commands, shader, region, mix);
                Set(commands, shader, "_LightkilnPlanes", _planes);
                commands.DispatchCompute(shader, Kernel, _groups, 0);
            }
        }

        /// <summary>Hands the light to one compute shader, or with null to every shader until <see cref="Withdraw"/>.</summary>
        public void Bind(CommandBuffer commands, ComputeShader shader)
        {
            BindView(commands, shader);
            Set(commands, shader, "_LightkilnLight", _light);
            Set(commands, shader, "_LightkilnPlanes", _planes);
        }

        public static void Withdraw() => Shader.SetGlobalVector("_LightkilnScreen", new Vector4(0, 0, 0, 0));

        public static void Dispatch(CommandBuffer commands, ComputeShader shader, int width, int height)
            => commands.DispatchCompute(shader, Kernel, (width + Group - 1) / Group, (height + Group - 1) / Group, 1);

        public void Dispose()
        {
            ReturnTextures();
            _groups?.Dispose();
            _tiles?.Dispose();
            _groups = _tiles = null;
        }

        public void ReturnTextures()
        {
            GiveBack(ref _light);
            GiveBack(ref _spare);
            GiveBack(ref _planes);
        }

        const int Group = 8, Tile = 16;

        // The dispatch that Tiles.compute counts its tiles into: four groups to each.
        static readonly uint[] NoTiles = { 0, 2, 2 };

        ScreenView _screen;
        int _step;
        RenderTexture _light, _spare, _planes;
        GraphicsBuffer _groups, _tiles;

        void BindRegion(CommandBuffer commands, ComputeShader shader, LitRegion region, Vector4 mix)
        {
            BindView(commands, shader);
            Set(commands, shader, "_LitMin", region.Box.Min.ToVector4());
            Set(commands, shader, "_LitMax", region.Box.Max.ToVector4());
            Set(commands, shader, "_Mix", mix);
            Set(commands, shader, "_Earlier", _spare != null ? (Texture)_spare : Texture2D.blackTexture);
            Set(commands, shader, "_Light", _light);
            commands.SetComputeBufferParam(shader, Kernel, "_Tiles", _tiles);
        }

        void BindView(CommandBuffer commands, ComputeShader shader)
        {
            var worldFromClip = (GL.GetGPUProjectionMatrix(_screen.Projection, true) * _screen.View).inverse;
            if (shader == null) commands.SetGlobalMatrix("_LightkilnWorldFromClip", worldFromClip);
            else commands.SetComputeMatrixParam(shader, "_LightkilnWorldFromClip", worldFromClip);
            var pixel = Math.Abs(2 / (_screen.Projection.m11 * _screen.Height));
            var isOrthographic = _screen.Projection.m33 != 0;
            Set(commands, shader, "_LightkilnPixel", new Vector4(isOrthographic ? pixel : 0, isOrthographic ? 0 : pixel, 0, 0));
            Set(commands, shader, "_LightkilnEye", _screen.View.inverse.GetColumn(3));
            Set(commands, shader, "_LightkilnScreen", new Vector4(_screen.Width, _screen.Height, _step, 0));
            Set(commands, shader, "_LightkilnConventions",
                new Vector4(SystemInfo.graphicsUVStartsAtTop ? 1 : 0, SystemInfo.usesReversedZBuffer ? 1 : 0, 0, 0));
        }

        static void Set(CommandBuffer commands, ComputeShader shader, string name, Vector4 value)
        {
            if (shader == null) commands.SetGlobalVector(name, value);
            else commands.SetComputeVectorParam(shader, name, value);
        }

        static void Set(CommandBuffer commands, ComputeShader shader, string name, Texture value)
        {
            if (shader == null) commands.SetGlobalTexture(name, value);
            else commands.SetComputeTextureParam(shader, Kernel, name, value);
        }

        static RenderTexture Borrow(RenderTextureDescriptor description)
        {
            var texture = RenderTexture.GetTemporary(description);
            texture.Create();
            return texture;
        }

        static void GiveBack(ref RenderTexture texture)
        {
            if (texture != null) RenderTexture.ReleaseTemporary(texture);
            texture = null;
        }
    }
}
