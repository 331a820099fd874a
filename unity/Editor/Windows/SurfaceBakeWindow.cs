using System.Linq;
using UnityEditor;
using UnityEngine;

namespace Lightkiln.Editor
{
    public sealed class SurfaceBakeWindow : BakeWindow
    {
        [SerializeField] int samples = 2000000;
        [SerializeField] bool favourVisible = true;
        [SerializeField] bool volume = true;

        [MenuItem("Window/Lightkiln/Volume Bake")]
        static void OpenForVolume() => GetWindow<SurfaceBakeWindow>("Volume Bake").volume = true;

        [MenuItem("Window/Lightkiln/Surface Bake")]
        static void Open() => GetWindow<SurfaceBakeWindow>("Surface Bake");

        protected override string PlaceLabel => "Generate Samples";

        protected override void DrawPlacement()
        {
            samples = Count("Samples", samples, 1, 100000000);
            favourVisible = EditorGUILayout.Toggle("Favour what cameras see", favourVisible);
            volume = EditorGUILayout.Toggle("Volume (moving objects)", volume);
        }

        protected override BakeData Place(SceneData scene, Bvh bvh)
        {
            var viewpoints = scene.Cameras.Where(_ => favourVisible).Select(camera => camera.position).ToList();
            return VolumeSampler.Sample(bvh, viewpoints, samples, volume, options.seed, EditorTask.Progress("Placing samples"));
        }
    }
}
