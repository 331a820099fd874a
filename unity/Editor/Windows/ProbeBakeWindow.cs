using System;
using UnityEditor;
using UnityEngine;

namespace Lightkiln.Editor
{
    public sealed class ProbeBakeWindow : BakeWindow
    {
        enum Layout { Grid, Random }

        [SerializeField] Bounds box = new Bounds(new Vector3(0, 2, 0), new Vector3(10, 4, 10));
        [SerializeField] Layout layout;
        [SerializeField] int probes = 100000;
        [SerializeField] bool preview = true;
        [SerializeField] ProbeView view;
        [SerializeField] float radius = 0.08f;

        [MenuItem("Window/Lightkiln/SH Probe Bake")]
        static void Open() => GetWindow<ProbeBakeWindow>("SH Probe Bake");

        protected override string PlaceLabel => "Generate Probes";

        protected override void DrawPlacement()
        {
            box = EditorGUILayout.BoundsField("Box", box);
            EditorTask.Button("Fit Box to Scene", true, () => box = new Bvh(SceneReader.ReadAndWarn()).Box.ToBounds());
            layout = (Layout)EditorGUILayout.EnumPopup("Layout", layout);
            probes = Count("Probes", probes, 1, 20000000);
        }

        protected override BakeData Place(SceneData scene, Bvh bvh)
        {
            var region = box.ToBox();
            if (!region.HasVolume) throw new LightkilnException("The box needs a size along every axis.");
            var positions = layout == Layout.Grid ? ProbeSampler.Grid(region, probes) : ProbeSampler.Random(region, probes, options.seed);
            return new BakeData(ProbeSampler.WithoutBuried(bvh, positions, EditorTask.Progress("Finding buried probes")), null, region);
        }

        protected override void OnBaked() => DropPreview();

        protected override void OnGUI()
        {
            base.OnGUI();
            EditorGUILayout.Space();
            preview = EditorGUILayout.Toggle("Preview in Scene view", preview);
            view = (ProbeView)EditorGUILayout.EnumPopup("Show", view);
            radius = Math.Max(EditorGUILayout.FloatField("Radius", radius), 1e-4f);
            if (GUI.changed) DropPreview();
        }

        ProbePreview _preview;

        void OnEnable() => SceneView.duringSceneGui += DrawInScene;

        void OnDisable()
        {
            SceneView.duringSceneGui -= DrawInScene;
            DropPreview();
        }

        void DropPreview()
        {
            _preview?.Dispose();
            _preview = null;
            SceneView.RepaintAll();
        }

        void DrawInScene(SceneView sceneView)
        {
            if (Event.current.type != EventType.Repaint) return;
            Handles.DrawWireCube(box.center, box.size);
            if (preview && Baked != null) (_preview = _preview ?? new ProbePreview(Baked, view, radius)).Draw();
        }
    }
}
