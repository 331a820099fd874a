// What the PRT volume and the environment network use beyond the rest of the package.
using System;
using UnityEngine;
using Object = UnityEngine.Object;

namespace UnityEngine
{
    public sealed partial class ExecuteAlways : Attribute { }
    public sealed partial class AddComponentMenu : Attribute { public extern AddComponentMenu(string menuName); }
    public partial class HeaderAttribute : Attribute { public extern HeaderAttribute(string header); }
    public enum FindObjectsInactive { Include }
    public enum FindObjectsSortMode { None }

    public partial struct Color { public static extern Color HSVToRGB(float H, float S, float V); }
    public partial struct Quaternion { public static extern Quaternion identity { get; } }
    public partial struct RenderTextureDescriptor { public extern int volumeDepth { get; set; } }
    public partial class Object
    {
#if UNITY_6000_4_OR_NEWER
        public static extern T[] FindObjectsByType<T>(FindObjectsInactive findObjectsInactive) where T : Object;
#else
        public static extern T[] FindObjectsByType<T>(FindObjectsInactive findObjectsInactive, FindObjectsSortMode sortMode) where T : Object;
#endif
    }
    public partial class Application { public static extern bool isPlaying { get; } }
    public partial class Behaviour { public extern bool isActiveAndEnabled { get; } }
    public partial class MonoBehaviour : Behaviour { }
    public sealed partial class Light { public extern float bounceIntensity { get; set; } }
    public sealed partial class GraphicsBuffer { public extern int count { get; } }
    public partial class RenderTexture
    {
        public extern RenderTexture(RenderTextureDescriptor desc);
        public extern bool Create();
    }
    public sealed partial class Texture3D : Texture
    {
        public extern Texture3D(int width, int height, int depth, TextureFormat textureFormat, bool mipChain);
        public extern void SetPixelData<T>(T[] data, int mipLevel, int sourceDataStartIndex = 0);
        public extern void Apply();
    }
    public sealed partial class Shader
    {
        public static extern void SetGlobalTexture(string name, Texture value);
        public static extern void SetGlobalVector(string name, Vector4 value);
        public static extern void SetGlobalVector(int nameID, Vector4 value);
        public static extern void SetGlobalVectorArray(string name, Vector4[] values);
    }
    public sealed partial class Gizmos
    {
        public static extern Color color { get; set; }
        public static extern void DrawCube(Vector3 center, Vector3 size);
        public static extern void DrawLine(Vector3 from, Vector3 to);
        public static extern void DrawSphere(Vector3 center, float radius);
        public static extern void DrawWireCube(Vector3 center, Vector3 size);
    }
}

namespace UnityEngine.Rendering
{
    public partial struct RenderTargetIdentifier { public static extern implicit operator RenderTargetIdentifier(Texture tex); }
}

namespace UnityEditor
{
    public enum GizmoType { Selected }
    public sealed partial class DrawGizmo : Attribute { public extern DrawGizmo(GizmoType gizmo); }
    public partial class CustomEditor : Attribute { public extern CustomEditor(Type inspectedType); }
    public partial class Editor : ScriptableObject
    {
        public extern Object target { get; set; }
        public virtual extern void OnInspectorGUI();
        public extern bool DrawDefaultInspector();
    }
    public sealed partial class Handles { public static extern Vector3 PositionHandle(Vector3 position, Quaternion rotation); }
    public partial class EditorUtility
    {
        public static extern string SaveFilePanelInProject(string title, string defaultName, string extension, string message);
    }
}
