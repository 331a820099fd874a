using System.Linq;
using UnityEditor;
using UnityEditor.SceneManagement;
using UnityEngine;

namespace Lightkiln.Editor
{
    /// <summary>The volume's inspector, which says why a volume gives no light, and its menu item.</summary>
    [CustomEditor(typeof(NeuralGIVolume))]
    sealed class VolumeEditor : UnityEditor.Editor
    {
        public const string AddTheFeature = "To see the light, select your URP Renderer asset and click Add Renderer Feature > Neural GI Feature.";

        public static bool HasFeature => Resources.FindObjectsOfTypeAll<NeuralGIFeature>().Any(feature => feature.isActive);

        public static NeuralGIVolume Create()
        {
            var holder = new GameObject("Neural GI Volume");
            var volume = holder.AddComponent<NeuralGIVolume>();
            Undo.RegisterCreatedObjectUndo(holder, "Create Neural GI Volume");
            return volume;
        }

        public override void OnInspectorGUI()
        {
            DrawDefaultInspector();
            var volume = (NeuralGIVolume)target;
            if (!HasFeature) EditorGUILayout.HelpBox(AddTheFeature, MessageType.Warning);
            if (volume.weights == null) EditorGUILayout.HelpBox("Assign a weight file, whose name ends in .bytes, to Weights.", MessageType.Info);
            var network = volume.isActiveAndEnabled ? volume.First.Of(volume.weights) : null;
            EditorTask.Button("Set Bounds to the Baked Box", network != null, () =>
            {
                Undo.RecordObject(volume, "Set bounds");
                volume.bounds = network.Box.ToBounds();
            });
        }

        [MenuItem("GameObject/Light/Neural GI Volume")]
        static void CreateFromMenu() => Selection.activeGameObject = Create().gameObject;

        // A frame that ended in an exception has left Unity's ambient light set aside, which must not be saved.
        [InitializeOnLoadMethod]
        static void GuardScenes()
        {
            EditorSceneManager.sceneSaving += (scene, path) => CameraLight.End();
            AssemblyReloadEvents.beforeAssemblyReload += CameraLight.End;
        }
    }
}
