using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using UnityEditor;
using UnityEditor.SceneManagement;
using UnityEngine;

namespace Lightkiln.Editor
{
    /// <summary>
    /// Entry points for <c>-executeMethod</c>. Each reads the job file named after <c>-lightkilnJob</c>,
    /// writes its outputs and then result.json beside it, and ends the Editor.
    /// </summary>
    public sealed class BatchMode
    {
        public static void Export() => Run(batch => SceneExporter.Export(batch.OpenScene(), batch._folder));
        public static void Bake() => Run(batch => batch.BakePoints());
        public static void Capture() => Run(batch => batch.TakeShots());
        public static void SelfTest() => Run(batch => SelfTests.RunAll(batch._notes));

        readonly JobResult _result = new JobResult();
        readonly List<string> _notes = new List<string>();
        string _folder;
        Job _job;
        int _percent = -1;

        static void Run(Action<BatchMode> work)
        {
            var path = Environment.GetCommandLineArgs().SkipWhile(word => word != "-lightkilnJob").Skip(1).FirstOrDefault();
            if (path == null) throw new LightkilnException("give -lightkilnJob and a job file");
            var batch = new BatchMode { _folder = Path.GetDirectoryName(Path.GetFullPath(path)) };
            var result = batch._result;
            try
            {
                batch._job = JsonUtility.FromJson<Job>(File.ReadAllText(path));
                if (batch._job.version != Job.Version) throw new LightkilnException("the job is for another version of this package");
                work(batch);
            }
            catch (Exception error)
            {
                Debug.LogException(error);
                result.error = error is LightkilnException ? error.Message : $"{error.GetType().Name}: {error.Message}";
            }
            result.unity = Application.unityVersion;
            result.graphics = $"{SystemInfo.graphicsDeviceType}, {SystemInfo.graphicsDeviceName}";
            result.notes = batch._notes.Distinct().ToArray();
            AtomicFile.Write(batch.Beside("result.json"), writer => writer.Write(System.Text.Encoding.UTF8.GetBytes(JsonUtility.ToJson(result))));
            EditorApplication.Exit(result.error == "" ? 0 : 1);
        }

        string Beside(string name) => Path.Combine(_folder, name);

        void Report(float share)
        {
            var percent = (int)(100 * share);
            if (percent > _percent) Debug.Log($"lightkiln-progress {_percent = percent}");
        }

        SceneData OpenScene()
        {
            EditorSceneManager.OpenScene(_job.scene);
            return SceneReader.Read(_notes);
        }

        // The driver places the points, with the embedded baker's own sampler, and chooses the sky.
        void BakePoints()
        {
            BakeDevice.RequireGraphics();
            var scene = OpenScene();
            scene.Sky = FloatImage.ReadRaw(Beside("sky.raw"));
            var data = BakeData.Read(Beside("points.bin"));
            var tracer = (Tracer)Enum.Parse(typeof(Tracer), _job.tracer, true);
            _result.tracer = GpuBake.Run(scene, new Bvh(scene), data, _job.bake, tracer, Report, out var variance);
            data.Write(Beside("bake.bin"));
            AtomicFile.Write(Beside("variance.raw"), writer => Array.ForEach(variance, writer.Write));
        }

        // Each shot is taken without any ambient light too; the difference is the network's light alone.
        void TakeShots()
        {
            BakeDevice.RequireGraphics();
            var box = Box.Around(OpenScene().Meshes.SelectMany(mesh => mesh.Positions));
            if (_job.bake.direct)
                foreach (var light in SceneReader.Active<Light>()) light.enabled = false;
            for (var file = 0; file < _job.weights.Length; file++)
            {
                var weights = WeightFile.Read(_job.weights[file]);
                for (var index = 0; index < _job.shots.Length; index++)
                {
                    Report((file + (float)index / _job.shots.Length) / _job.weights.Length);
                    var shot = _job.shots[index];
                    var camera = CameraShot.CreateCamera(shot.camera, 1.1f * box.With(shot.camera.position).Size.Length);
                    CameraShot.Take(camera, shot.width, shot.height, weights, new NeuralGISettings()).WriteRaw(Beside($"shot-{index}-{file}.raw"));
                    if (file == 0)
                        CameraShot.Take(camera, shot.width, shot.height, weights, new NeuralGISettings { intensity = 0 }).WriteRaw(Beside($"shot-{index}-dark.raw"));
                    UnityEngine.Object.DestroyImmediate(camera.gameObject);
                }
            }
            SelfTests.ShadersCompile();
        }
    }
}
