// What the probe placement window uses beyond the rest of the package.
using System;
using UnityEngine;
using Object = UnityEngine.Object;

namespace UnityEngine
{
    public sealed partial class LightProbeGroup : Behaviour { public extern Vector3[] probePositions { get; set; } }
    public partial class GUI { public static extern bool changed { get; set; } }
}

namespace UnityEditor
{
    public sealed partial class EditorGUILayout
    {
        public static extern Vector2 BeginScrollView(Vector2 scrollPosition, params GUILayoutOption[] options);
        public static extern void EndScrollView();
        public static extern float Slider(string label, float value, float leftValue, float rightValue, params GUILayoutOption[] options);
        public static extern Object ObjectField(string label, Object obj, Type objType, bool allowSceneObjects, params GUILayoutOption[] options);
    }
    public partial class EditorUtility { public static extern bool DisplayDialog(string title, string message, string ok, string cancel); }
    public partial class Undo { public static extern void RegisterCreatedObjectUndo(Object objectToUndo, string name); }
    public sealed partial class PrefabUtility { public static extern void RecordPrefabInstancePropertyModifications(Object targetObject); }
    public sealed partial class Selection
    {
        public static extern GameObject activeGameObject { get; set; }
        public static extern GameObject[] gameObjects { get; }
    }
}
