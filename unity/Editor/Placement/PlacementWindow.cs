using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using UnityEditor;
using UnityEngine;

namespace Lightkiln.Editor
{
    /// <summary>Fills a LightProbeGroup, or exports training data, by running <c>lightkiln</c> on the open scenes.</summary>
    public sealed class PlacementWindow : EditorWindow
    {
        [MenuItem("Window/Lightkiln/Probe Placement")]
        public static void Open() => GetWindow<PlacementWindow>("Probe Placement");

        const string Scratch = "Temp/Lightkiln/Placement";

        [SerializeField] List<Bounds> _boxes = new List<Bounds>();
        [SerializeField] PlacementJob _job = new PlacementJob();
        [SerializeField] LightProbeGroup _target;
        [SerializeField] LightProbeGroup _reference;
        [SerializeField] Vector2 _scroll;

        IEnumerable<Box> Boxes => _boxes.Select(bounds => bounds.ToBox());

        void OnEnable() => SceneView.duringSceneGui += DrawInScene;
        void OnDisable() => SceneView.duringSceneGui -= DrawInScene;

        void OnGUI()
        {
            _scroll = EditorGUILayout.BeginScrollView(_scroll);
            LightkilnCommand.DrawExecutableField();
            DrawBoxes();
            _job.CellSize = EditorGUILayout.FloatField("Cell size (0: automatic)", _job.CellSize);
            _job.Threshold = EditorGUILayout.Slider("Threshold", _job.Threshold, 0, 1);
            EditorGUILayout.HelpBox($"Keeps the best {1 - _job.Threshold:P0} of the candidates.", MessageType.Info);

            EditorGUILayout.Space();
            _job.Method = (PlacementMethod)EditorGUILayout.EnumPopup("Method", _job.Method);
            using (new EditorGUI.DisabledScope(_job.Method == PlacementMethod.Teacher))
                _job.Model = EditorGUILayout.TextField("Own model (.bytes)", _job.Model);
            _target = GroupField("Group (none: a new one)", _target);
            EditorTask.Button("Place", true, Place);

            EditorGUILayout.Space();
            _reference = GroupField("Labels (none: teacher)", _reference);
            EditorTask.Button("Export features and labels...", true, () => Label(append: false));
            EditorTask.Button("Append features and labels...", true, () => Label(append: true));
            EditorGUILayout.EndScrollView();
            if (GUI.changed) SceneView.RepaintAll();
        }

        void DrawBoxes()
        {
            if (_boxes.Count == 0) EditorGUILayout.HelpBox("With no box, probes cover the whole scene.", MessageType.Info);
            for (var i = 0; i < _boxes.Count; i++)
            {
                var index = i;
                _boxes[i] = EditorGUILayout.BoundsField($"Box {i + 1}", _boxes[i]);
                EditorTask.Button($"Remove box {i + 1}", true, () => _boxes.RemoveAt(index));
            }
            EditorTask.Button("Add a box around the selection", true, () => _boxes.Add(SelectionBounds()));
            EditorGUILayout.Space();
        }

        void DrawInScene(SceneView view)
        {
            foreach (var box in _boxes) Handles.DrawWireCube(box.center, box.size);
        }

        void Place()
        {
            var csv = Path.Combine(Scratch, "probes.csv");
            Run("Placing light probes", scene => _job.PlaceArguments(scene, Boxes, csv));
            if (_target == null)
            {
                _target = new GameObject("Light Probes").AddComponent<LightProbeGroup>();
                Undo.RegisterCreatedObjectUndo(_target.gameObject, "Place light probes");
            }
            Undo.RecordObject(_target, "Place light probes");
            var toLocal = _target.transform.localToWorldMatrix.inverse;
            _target.probePositions = Array.ConvertAll(
                PlacementJob.ReadProbes(csv), probe => toLocal.MultiplyPoint3x4(probe.ToVector3()));
            PrefabUtility.RecordPrefabInstancePropertyModifications(_target);
            Selection.activeGameObject = _target.gameObject;
        }

        void Label(bool append)
        {
            var folder = EditorUtility.OpenFolderPanel("Folder for features.txt and comparisons.txt", "", "");
            if (string.IsNullOrEmpty(folder)) return;
            if (!append && File.Exists(Path.Combine(folder, "features.txt")) &&
                !EditorUtility.DisplayDialog("Lightkiln", $"Replace the features and labels in {folder}?", "Replace", "Cancel"))
                return;
            string csv = null;
            if (_reference != null)
            {
                csv = Path.Combine(Scratch, "reference.csv");
                var toWorld = _reference.transform.localToWorldMatrix;
                PlacementJob.WriteProbes(csv, _reference.probePositions.Select(probe => toWorld.MultiplyPoint3x4(probe).ToFloat3()));
            }
            Run("Exporting features and labels", scene => _job.LabelArguments(scene, Boxes, folder, csv, append));
        }

        static void Run(string title, Func<string, string[]> argumentsFor)
        {
            var scene = SceneExporter.Export(Path.Combine(Scratch, "Scene"));
            LightkilnCommand.Run(title, argumentsFor(scene.Gltf).Concat(scene.LightingArguments).ToArray());
        }

        static LightProbeGroup GroupField(string label, LightProbeGroup group)
            => (LightProbeGroup)EditorGUILayout.ObjectField(label, group, typeof(LightProbeGroup), true);

        /// <summary>Around the selected renderers; with none, a room-sized box at the origin.</summary>
        static Bounds SelectionBounds()
        {
            var box = Selection.gameObjects
                .SelectMany(selected => selected.GetComponentsInChildren<Renderer>())
                .Aggregate(Box.Empty, (whole, renderer) => whole.With(renderer.bounds.ToBox()));
            if (!box.Size.IsFinite) return new Box(new Float3(-5, 0, -5), new Float3(5, 3, 5)).ToBounds();
            // A floor alone has no height, and probes need some.
            return (box.Size.y < 1 ? box.With(box.Max + new Float3(0, 3, 0)) : box).ToBounds();
        }
    }
}
