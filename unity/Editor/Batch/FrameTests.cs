using System;
using System.Linq;
using UnityEngine;
using UnityEngine.Rendering;
using static Lightkiln.Editor.TestStage;

namespace Lightkiln.Editor
{
    /// <summary>The self-tests that draw frames with the project's own renderer. Each throws if it fails.</summary>
    static class FrameTests
    {
        public static bool HasFeature => GraphicsSettings.currentRenderPipeline != null && VolumeEditor.HasFeature;

        public static void DarkRoomIsLit(bool halfResolution)
        {
            Open();
            var image = Picture(new NeuralGISettings { halfResolution = halfResolution });
            foreach (var at in Spots) Expect("a pixel", image.Pixels[at], Lit(at, WallZ));
        }

        /// <summary>Every pixel, along a slanted edge too, must be a mix of the two surfaces' right colours.</summary>
        public static void EdgesHaveTheirOwnLight()
        {
            Open();
            Tile().transform.rotation = Quaternion.Euler(0, 0, 30);
            var image = Picture(new NeuralGISettings(), 4);
            for (var at = 0; at < Side * Side; at++)
            {
                Float3 wall = Lit(at, WallZ), step = Lit(at, TileZ) - wall;
                var covered = Mathf.Clamp01(Float3.Dot(image.Pixels[at] - wall, step) / Float3.Dot(step, step));
                Expect("a pixel under MSAA", image.Pixels[at], wall + step * covered);
            }
        }

        /// <summary>The last has an opaque and a transparent material on one renderer, as a wall with a window has.</summary>
        public static void MovingObjectsAreLit()
        {
            Open();
            var tile = Tile();
            Material opaque = tile.sharedMaterial, transparent = Material(SimpleLit);
            transparent.renderQueue = 3000;
            foreach (var materials in new[] { new[] { opaque }, new[] { transparent }, new[] { opaque, transparent } })
            {
                tile.sharedMaterials = materials;
                foreach (var at in Spots)
                {
                    tile.transform.position = PointAt(at, TileZ).ToVector3();
                    var what = materials.Contains(transparent) ? "a moving transparent object" : "a moving opaque object";
                    Expect(what, Picture(new NeuralGISettings()).Pixels[at], Lit(at, TileZ));
                }
            }
        }

        public static void OwnShaderIsLitOnce()
        {
            Open("Lightkiln/Lit");
            var image = Picture(new NeuralGISettings());
            foreach (var at in Spots) Expect("a pixel of Lightkiln/Lit", image.Pixels[at], Lit(at, WallZ) * DielectricDiffuse);
        }

        /// <summary>A mirror shows nothing but the sky, which must be as much dimmer as the room is.</summary>
        public static void SkyReflectionIsDimmed()
        {
            foreach (var queue in new[] { 2000, 3000 })
            {
                var mirror = Open("Universal Render Pipeline/Lit").sharedMaterial;
                mirror.SetFloat("_Metallic", 1);
                mirror.SetFloat("_Smoothness", 1);
                mirror.renderQueue = queue;
                RenderSettings.defaultReflectionMode = DefaultReflectionMode.Custom;
                RenderSettings.customReflectionTexture = WhiteSky();
                RenderSettings.reflectionIntensity = 1;

                var open = UnityPicture().Pixels[Middle];
                if (open.Largest < 0.1f) throw new LightkilnException("Unity itself reflected no sky, so its dimming cannot be checked");
                var dimming = Luminance(KnownLight.DarkIrradiance(new Float3(0, 0, queue == 2000 ? WallZ : 0))) / (float)Math.PI / Luminance(Sky);
                Expect(queue == 2000 ? "a mirror" : "a transparent mirror", Picture(new NeuralGISettings()).Pixels[Middle], open * dimming);
            }
        }

        public static void UnityLightIsRestored()
        {
            Open();
            RenderSettings.reflectionIntensity = 0.5f;
            var tile = Tile();
            tile.sharedMaterial.renderQueue = 3000;
            var usage = tile.lightProbeUsage;
            Picture(new NeuralGISettings());
            if (RenderSettings.ambientMode != AmbientMode.Flat || RenderSettings.reflectionIntensity != 0.5f || tile.lightProbeUsage != usage || tile.HasPropertyBlock())
                throw new LightkilnException("a lighting setting of the scene or of a renderer was left changed");
            var image = UnityPicture();
            foreach (var at in new[] { Spots[0], Middle }) Expect("a pixel under Unity's own light", image.Pixels[at], Albedo * Sky);
        }

        /// <summary>The feature lights the left half of the wall, and the right half keeps the sky's light.</summary>
        public static void VolumeLightsItsBox()
        {
            Open();
            Volume(new Bounds(new Vector3(-1, 0, 0), new Vector3(2, 4, 4)));
            var before = NeuralGIPass.Evaluations;
            var image = Picture(null);
            if (NeuralGIPass.Evaluations == before) throw new LightkilnException("the default renderer does not have the Neural GI Feature");
            var intensity = Resources.FindObjectsOfTypeAll<NeuralGIFeature>().First(feature => feature.isActive).settings.intensity;
            Expect("a pixel inside the box", image.Pixels[Spots[0]], Lit(Spots[0], WallZ) * intensity);
            Expect("a pixel outside the box", image.Pixels[Spots[1]], Albedo * Sky);
        }

        const int Middle = Side / 2 * Side + Side / 2;
        const float DielectricDiffuse = 0.96f;

        // Upper left and lower right.
        static readonly int[] Spots = { 12 * Side + 20, 50 * Side + 54 };

        static float Luminance(Float3 colour) => Float3.Dot(colour, new Float3(0.2126f, 0.7152f, 0.0722f));

        static void Volume(Bounds bounds)
        {
            var volume = new GameObject("Volume").AddComponent<NeuralGIVolume>();
            volume.bounds = bounds;
            volume.fade = 0.2f;
            volume.First.Use(Weights);
        }

        // A volume that the camera cannot see keeps any weights on the feature itself out of the picture.
        static FloatImage UnityPicture()
        {
            Volume(new Bounds(new Vector3(0, 0, -100), new Vector3(1, 1, 1)));
            return Picture(null);
        }

        static Cubemap WhiteSky()
        {
            const int side = 16;
            var sky = new Cubemap(side, TextureFormat.RGBAHalf, true);
            for (var face = 0; face < 6; face++) sky.SetPixels(Enumerable.Repeat(Color.white, side * side).ToArray(), (CubemapFace)face);
            sky.Apply();
            return sky;
        }
    }
}
