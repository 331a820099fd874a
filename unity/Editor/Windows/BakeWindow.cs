using System;
using System.IO;
using System.Linq;
using UnityEditor;
using UnityEngine;
using UnityEngine.SceneManagement;

namespace Lightkiln.Editor
{
    /// <summary>The steps that both bake windows have: place, bake, export, train, load.</summary>
    public abstract class BakeWindow : EditorWindow
    {
        [SerializeField] protected BakeOptions options = new BakeOptions();
        [SerializeField] Tracer tracer;
        [SerializeField] int preset;
        [SerializeField] string dataPath = "", weightsPath = "";

        /// <summary>The points with their light; null until a bake has finished.</summary>
        protected BakeData Baked { get; private set; }

        protected abstract string PlaceLabel { get; }
        protected abstract void DrawPlacement();
        protected abstract BakeData Place(SceneData scene, Bvh bvh);
        protected virtual void OnBaked() { }

        protected static int Count(string label, int value, int least, int most)
            => Math.Max(least, Math.Min(most, EditorGUILayout.IntField(label, value)));

        protected virtual void OnGUI()
        {
            DrawPlacement();
            options.seed = Count("Seed", options.seed, 0, int.MaxValue);
            EditorTask.Button(PlaceLabel, true, Generate);

            EditorGUILayout.Space();
            options.spp = Count("Paths a point", options.spp, 1, 1 << 24);
            options.bounces = Count("Bounces", options.bounces, 0, 256);
            options.direct = EditorGUILayout.Toggle("Include direct light", options.direct);
            tracer = (Tracer)EditorGUILayout.EnumPopup("Tracer", tracer);
            EditorTask.Button("Bake", _points != null, Bake);
            EditorTask.Button("Export...", Baked != null, Export);

            EditorGUILayout.Space();
            LightkilnCommand.DrawExecutableField();
            preset = EditorGUILayout.Popup("Preset", preset, Presets);
            dataPath = EditorGUILayout.TextField("Bake data", dataPath);
            EditorTask.Button("Train", File.Exists(dataPath), Train);
            EditorTask.Button("Load Weights...", true, Load);
            if (_status != null) EditorGUILayout.HelpBox(_status, MessageType.Info);
        }

        static readonly string[] Presets = { "hash-small", "hash-medium", "hash-large", "tp-small", "tp-medium", "tp-large" };

        BakeData _points;
        [NonSerialized] string _status;

        static string SceneName => string.IsNullOrEmpty(SceneManager.GetActiveScene().name) ? "Untitled" : SceneManager.GetActiveScene().name;

        static SceneData ReadScene()
        {
            EditorTask.Progress("Reading the scene")(0);
            return SceneReader.ReadAndWarn();
        }

        void Generate()
        {
            var scene = ReadScene();
            _points = Place(scene, new Bvh(scene));
            _status = $"{_points.Count:N0} points are ready to bake.";
        }

        // The scene is read again, so that lights can be tuned without placing the points anew.
        void Bake()
        {
            var scene = ReadScene();
            var data = new BakeData(_points.Positions, _points.Normals, _points.Box);
            var used = GpuBake.Run(scene, new Bvh(scene), data, options, tracer, EditorTask.Progress("Baking"), out var unused);
            Baked = data;
            _status = data.Values.Any(value => value != 0)
                ? $"Baked {data.Count:N0} points with the {used} tracer."
                : "Every point is black: no light reaches them.";
            OnBaked();
        }

        void Export()
        {
            var path = EditorUtility.SaveFilePanel("Export bake data", "", SceneName + (Baked.IsSH ? "-sh" : "-surface"), "bin");
            if (path == "") return;
            Baked.Write(path);
            _status = $"Wrote {dataPath = path}.";
        }

        void Train()
        {
            var path = Path.ChangeExtension(dataPath, "weights.bin");
            LightkilnCommand.Run("Training", "train", "-i", dataPath, "-o", path, "--preset", Presets[preset]);
            _status = $"Wrote {weightsPath = path}.";
        }

        // Unity takes only a .bytes file as a TextAsset, which a build then carries.
        void Load()
        {
            var path = EditorUtility.OpenFilePanel("Load weights", weightsPath == "" ? "" : Path.GetDirectoryName(weightsPath), "bin,bytes");
            if (path == "") return;
            var bytes = File.ReadAllBytes(path);
            var weights = new WeightFile(bytes, path);
            var asset = $"Assets/Lightkiln/{SceneName}.bytes";
            AtomicFile.Write(asset, writer => writer.Write(bytes));
            AssetDatabase.ImportAsset(asset);

            var volume = NeuralGIVolume.Enabled.FirstOrDefault(each => each.gameObject.scene == SceneManager.GetActiveScene()) ?? VolumeEditor.Create();
            Undo.RecordObject(volume, "Load weights");
            volume.weights = AssetDatabase.LoadAssetAtPath<TextAsset>(asset);
            EditorUtility.SetDirty(volume);
            SceneView.RepaintAll();
            _status = $"Loaded {asset} ({weights}) into {volume.name}.";
            if (!VolumeEditor.HasFeature) throw new LightkilnException($"{_status} {VolumeEditor.AddTheFeature}");
        }
    }
}
