using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using UnityEditor;
using UnityEngine;

namespace Lightkiln.Editor
{
    /// <summary>One picture for each camera of the scene and each weight file of a folder.</summary>
    public sealed class ScreenshotWindow : EditorWindow
    {
        [SerializeField] string weightsFolder = "", outputFolder = "Screenshots";
        [SerializeField] int width = 1920, height = 1080;
        [SerializeField] NeuralGISettings settings = new NeuralGISettings();

        [MenuItem("Window/Lightkiln/Batch Screenshots")]
        static void Open() => GetWindow<ScreenshotWindow>("Batch Screenshots");

        void OnGUI()
        {
            weightsFolder = EditorGUILayout.TextField("Weights folder", weightsFolder);
            EditorTask.Button("Choose Weights Folder...", true, () =>
            {
                var chosen = EditorUtility.OpenFolderPanel("Weights folder", weightsFolder, "");
                if (chosen != "") weightsFolder = chosen;
            });
            outputFolder = EditorGUILayout.TextField("Output folder", outputFolder);
            width = Side("Width", width);
            height = Side("Height", height);
            settings.halfResolution = EditorGUILayout.Toggle("Half resolution", settings.halfResolution);
            settings.view = (NeuralGIView)EditorGUILayout.EnumPopup("View", settings.view);
            EditorTask.Button("Take Screenshots", Directory.Exists(weightsFolder) && outputFolder != "", TakeAll);
        }

        static int Side(string label, int value) => Math.Max(16, Math.Min(8192, EditorGUILayout.IntField(label, value)));

        // One bad file must not cost the pictures of the others, so faults are reported at the end.
        void TakeAll()
        {
            var files = Directory.GetFiles(weightsFolder).Where(path => new[] { ".bin", ".bytes" }.Contains(Path.GetExtension(path).ToLowerInvariant()))
                .OrderBy(path => path, StringComparer.Ordinal).ToList();
            var cameras = SceneReader.Cameras().ToList();
            if (files.Count == 0) throw new LightkilnException($"{weightsFolder}: holds no .bin or .bytes file");
            if (cameras.Count == 0) throw new LightkilnException("The scene has no camera.");
            var faults = new List<string>();
            for (var index = 0; index < files.Count; index++)
            {
                EditorTask.Progress(Path.GetFileName(files[index]))((float)index / files.Count);
                try
                {
                    Take(WeightFile.Read(files[index]), cameras);
                }
                catch (LightkilnException error)
                {
                    faults.Add(error.Message);
                }
            }
            if (faults.Count < files.Count) EditorUtility.RevealInFinder(outputFolder);
            if (faults.Count > 0) throw new LightkilnException(string.Join("\n", faults.Distinct()));
        }

        void Take(WeightFile weights, List<Camera> cameras)
        {
            for (var index = 0; index < cameras.Count; index++)
            {
                var image = CameraShot.Take(cameras[index], width, height, weights, settings);
                if (image.IsOneColour) throw new LightkilnException($"{cameras[index].name}: the screenshot is blank");
                var cameraName = string.Join("_", cameras[index].name.Split(Path.GetInvalidFileNameChars()));
                image.WritePng(Path.Combine(outputFolder, $"{index + 1}-{cameraName}.{Path.GetFileName(weights.Name)}.png"));
            }
        }
    }
}
