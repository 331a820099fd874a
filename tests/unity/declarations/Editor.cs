// UnityEditor, and the part of NUnit that the EditMode tests use.
using System;
using UnityEngine;
using Object = UnityEngine.Object;

namespace UnityEditor
{
    public enum MessageType { Info, Warning, Error }

    public sealed partial class MenuItem : Attribute { public extern MenuItem(string itemName); }
    public partial class EditorWindow : ScriptableObject
    {
        public static extern T GetWindow<T>(string title) where T : EditorWindow;
        public extern void Repaint();
    }
    public partial class SceneView : EditorWindow
    {
        public static extern event Action<SceneView> duringSceneGui;
        public extern Camera camera { get; }
        public static extern void RepaintAll();
    }
    public sealed partial class Handles { public static extern void DrawWireCube(Vector3 center, Vector3 size); }
    public sealed partial class EditorGUI
    {
        public partial struct DisabledScope : IDisposable
        {
            public extern DisabledScope(bool disabled);
            public extern void Dispose();
        }
    }
    public sealed partial class EditorGUILayout
    {
        public static extern void Space();
        public static extern void HelpBox(string message, MessageType type);
        public static extern int IntField(string label, int value, params GUILayoutOption[] options);
        public static extern float FloatField(string label, float value, params GUILayoutOption[] options);
        public static extern bool Toggle(string label, bool value, params GUILayoutOption[] options);
        public static extern string TextField(string label, string text, params GUILayoutOption[] options);
        public static extern Enum EnumPopup(string label, Enum selected, params GUILayoutOption[] options);
        public static extern int Popup(string label, int selectedIndex, string[] displayedOptions, params GUILayoutOption[] options);
        public static extern Bounds BoundsField(string label, Bounds value, params GUILayoutOption[] options);
    }
    public sealed partial class EditorPrefs
    {
        public static extern string GetString(string key, string defaultValue);
        public static extern void SetString(string key, string value);
    }
    public partial class EditorUtility
    {
        public static extern bool DisplayCancelableProgressBar(string title, string info, float progress);
        public static extern void ClearProgressBar();
        public static extern bool DisplayDialog(string title, string message, string ok);
        public static extern string OpenFilePanel(string title, string directory, string extension);
        public static extern string OpenFolderPanel(string title, string folder, string defaultName);
        public static extern string SaveFilePanel(string title, string directory, string defaultName, string extension);
        public static extern void RevealInFinder(string path);
        public static extern void SetDirty(Object target);
    }
    public sealed partial class EditorApplication { public static extern void Exit(int returnValue); }
    public sealed partial class AssetDatabase
    {
        public static extern string[] FindAssets(string filter);
        public static extern string GUIDToAssetPath(string guid);
        public static extern string GetAssetPath(Object assetObject);
        public static extern void ImportAsset(string path);
        public static extern T LoadAssetAtPath<T>(string assetPath) where T : Object;
    }
    public partial class AssetPostprocessor { }
    public partial class Undo { public static extern void RecordObject(Object objectToUndo, string name); }
    public partial struct ShaderMessage
    {
        public extern string message { get; }
        public extern Rendering.ShaderCompilerMessageSeverity severity { get; }
    }
    public sealed partial class ShaderUtil
    {
        public static extern bool allowAsyncCompilation { get; set; }
        public static extern ShaderMessage[] GetShaderMessages(Shader s);
        public static extern ShaderMessage[] GetComputeShaderMessages(ComputeShader s);
    }
}

namespace UnityEditor.Rendering
{
    public enum ShaderCompilerMessageSeverity { Error }
}

namespace UnityEditor.SceneManagement
{
    public enum NewSceneSetup { EmptyScene }
    public sealed partial class EditorSceneManager
    {
        public static extern UnityEngine.SceneManagement.Scene OpenScene(string scenePath);
        public static extern UnityEngine.SceneManagement.Scene NewScene(NewSceneSetup setup);
    }
}

namespace NUnit.Framework
{
    public partial class TestAttribute : Attribute { }
    public delegate void TestDelegate();
    public partial class Assert
    {
        public static extern void AreEqual(object expected, object actual);
        public static extern void AreEqual(double expected, double actual, double delta);
        public static extern void IsTrue(bool condition);
        public static extern void Ignore(string message);
        public static extern TActual Throws<TActual>(TestDelegate code) where TActual : Exception;
    }
}
