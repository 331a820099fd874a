// The UnityEngine members that the package uses, as bare signatures, so that it can be compiled
// without Unity. Every type is partial: a feature may declare more in a file of its own.
using System;
using UnityEngine.Rendering;

namespace UnityEngine
{
    public sealed partial class SerializeField : Attribute { }
    public partial class TooltipAttribute : Attribute { public extern TooltipAttribute(string tooltip); }
    public sealed partial class MinAttribute : Attribute { public extern MinAttribute(float min); }

    public enum CameraType { Game, SceneView, Preview, Reflection }
    public enum ColorSpace { Gamma, Linear }
    public enum HideFlags { HideAndDontSave }
    public enum LightType { Spot, Directional, Point }
    public enum MeshTopology { Triangles }
    public enum RenderTextureFormat { ARGB32, Depth, ARGBHalf, ARGBFloat, RGB111110Float }
    public enum TextureFormat { RGBA32, RGBAHalf, RGBAFloat }
    public enum TextureWrapMode { Repeat, Clamp, Mirror, MirrorOnce }

    public partial struct Vector2 { public float x, y; }
    public partial struct Vector3
    {
        public float x, y, z;
        public extern Vector3(float x, float y, float z);
        public static extern Vector3 operator +(Vector3 a, Vector3 b);
        public static extern Vector3 operator -(Vector3 a, Vector3 b);
        public static extern Vector3 operator *(Vector3 a, float d);
    }
    public partial struct Vector4
    {
        public float x, y, z, w;
        public extern Vector4(float x, float y, float z, float w);
    }
    public partial struct Quaternion { public static extern Quaternion LookRotation(Vector3 forward, Vector3 upwards); }
    public partial struct Matrix4x4
    {
        public static extern Matrix4x4 identity { get; }
        public extern Matrix4x4 inverse { get; }
        public extern float determinant { get; }
        public extern Vector3 MultiplyPoint3x4(Vector3 point);
        public static extern Matrix4x4 operator *(Matrix4x4 lhs, Matrix4x4 rhs);
    }
    public partial struct Bounds
    {
        public extern Bounds(Vector3 center, Vector3 size);
        public extern Vector3 center { get; set; }
        public extern Vector3 size { get; set; }
        public extern Vector3 min { get; set; }
        public extern Vector3 max { get; set; }
    }
    public partial struct Rect { public extern Rect(float x, float y, float width, float height); }
    public partial struct Color
    {
        public float r, g, b, a;
        public extern Color(float r, float g, float b);
        public static extern Color white { get; }
        public extern Color linear { get; }
        public static extern Color operator *(Color a, Color b);
    }
    public partial struct Color32 { public byte r, g, b, a; }
    public partial struct LayerMask
    {
        public static extern implicit operator int(LayerMask mask);
        public static extern implicit operator LayerMask(int intVal);
    }
    public partial struct Mathf { public static extern Color CorrelatedColorTemperatureToRGB(float kelvin); }
    public partial struct LOD { public Renderer[] renderers; }
    public partial struct RenderTextureDescriptor
    {
        public extern RenderTextureDescriptor(int width, int height, RenderTextureFormat colorFormat, int depthBufferBits);
        public extern int width { get; set; }
        public extern int height { get; set; }
        public extern bool enableRandomWrite { get; set; }
        public extern TextureDimension dimension { get; set; }
    }

    public partial class Object
    {
        public extern string name { get; set; }
        public extern HideFlags hideFlags { get; set; }
        public static extern void DestroyImmediate(Object obj);
    }
    public partial class ScriptableObject : Object { public static extern T CreateInstance<T>() where T : ScriptableObject; }
    public partial class TextAsset : Object { public extern byte[] bytes { get; } }
    public sealed partial class GameObject : Object
    {
        public extern GameObject(string name);
        public extern Transform transform { get; }
        public extern bool activeInHierarchy { get; }
        public extern T AddComponent<T>() where T : Component;
        public extern T GetComponent<T>();
        public extern T[] GetComponentsInChildren<T>();
        public static extern GameObject CreatePrimitive(PrimitiveType type);
    }
    public enum PrimitiveType { Cube }
    public partial class Component : Object
    {
        public extern Transform transform { get; }
        public extern GameObject gameObject { get; }
        public extern T GetComponent<T>();
    }
    public partial class Behaviour : Component { public extern bool enabled { get; set; } }
    public partial class Transform : Component
    {
        public extern Vector3 position { get; set; }
        public extern Vector3 localScale { get; set; }
        public extern Vector3 forward { get; set; }
        public extern Vector3 up { get; set; }
        public extern Matrix4x4 localToWorldMatrix { get; }
        public extern void SetPositionAndRotation(Vector3 position, Quaternion rotation);
    }

    public sealed partial class Camera : Behaviour
    {
        public extern CameraType cameraType { get; set; }
        public extern float fieldOfView { get; set; }
        public extern float nearClipPlane { get; set; }
        public extern float farClipPlane { get; set; }
        public extern bool orthographic { get; set; }
        public extern float orthographicSize { get; set; }
        public extern bool allowHDR { get; set; }
        public extern void Render();
    }
    public sealed partial class Light : Behaviour
    {
        public extern LightType type { get; set; }
        public extern Color color { get; set; }
        public extern float intensity { get; set; }
        public extern float range { get; set; }
        public extern float spotAngle { get; set; }
        public extern float innerSpotAngle { get; set; }
        public extern float colorTemperature { get; set; }
        public extern bool useColorTemperature { get; set; }
    }
    public partial class Renderer : Component
    {
        public extern bool enabled { get; set; }
        public extern Bounds bounds { get; set; }
        public extern Material sharedMaterial { get; set; }
        public extern Material[] sharedMaterials { get; set; }
    }
    public partial class MeshRenderer : Renderer { }
    public partial class SkinnedMeshRenderer : Renderer
    {
        public extern Mesh sharedMesh { get; set; }
        public extern void BakeMesh(Mesh mesh, bool useScale);
    }
    public sealed partial class MeshFilter : Component { public extern Mesh sharedMesh { get; set; } }
    public partial class LODGroup : Component { public extern LOD[] GetLODs(); }
    public sealed partial class Mesh : Object
    {
        public extern Mesh();
        public extern Vector3[] vertices { get; set; }
        public extern Vector2[] uv { get; set; }
        public extern Color[] colors { get; set; }
        public extern int[] triangles { get; set; }
        public extern int subMeshCount { get; set; }
        public extern IndexFormat indexFormat { get; set; }
        public extern MeshTopology GetTopology(int submesh);
        public extern int[] GetTriangles(int submesh);
    }
    public sealed partial class Terrain : Behaviour { public extern TerrainData terrainData { get; set; } }
    public sealed partial class TerrainLayer : Object { public extern Texture2D diffuseTexture { get; set; } }
    public sealed partial class TerrainData : Object
    {
        public extern Vector3 size { get; set; }
        public extern int heightmapResolution { get; set; }
        public extern int alphamapResolution { get; set; }
        public extern TerrainLayer[] terrainLayers { get; set; }
        public extern float[,] GetHeights(int xBase, int yBase, int width, int height);
        public extern bool[,] GetHoles(int xBase, int yBase, int width, int height);
        public extern float[,,] GetAlphamaps(int x, int y, int width, int height);
    }

    public sealed partial class Shader : Object
    {
        public static extern Shader Find(string name);
        public static extern int PropertyToID(string name);
    }
    public partial class Material : Object
    {
        public extern Material(Shader shader);
        public extern bool HasProperty(string name);
        public extern bool IsKeywordEnabled(string keyword);
        public extern Color GetColor(string name);
        public extern float GetFloat(string name);
        public extern Texture GetTexture(string name);
        public extern Vector2 GetTextureScale(string name);
        public extern Vector2 GetTextureOffset(string name);
        public extern void SetColor(string name, Color value);
        public extern bool SetPass(int pass);
    }
    public sealed partial class ComputeShader : Object
    {
    }
    public partial class Texture : Object
    {
        public virtual extern int width { get; set; }
        public virtual extern int height { get; set; }
        public extern int mipmapCount { get; }
        public extern TextureWrapMode wrapModeU { get; set; }
        public extern TextureWrapMode wrapModeV { get; set; }
    }
    public sealed partial class Texture2D : Texture
    {
        public extern Texture2D(int width, int height, TextureFormat textureFormat, bool mipChain);
        public extern Texture2D(int width, int height, TextureFormat textureFormat, int mipCount, bool linear);
        public extern TextureFormat format { get; }
        public extern Color[] GetPixels();
        public extern Color32[] GetPixels32();
        public extern byte[] GetRawTextureData();
        public extern void LoadRawTextureData(byte[] data);
        public extern void ReadPixels(Rect source, int destX, int destY);
    }
    public partial class RenderTexture : Texture
    {
        public static extern RenderTexture active { get; set; }
        public static extern RenderTexture GetTemporary(RenderTextureDescriptor desc);
        public static extern void ReleaseTemporary(RenderTexture temp);
    }
    public sealed partial class GraphicsBuffer : IDisposable
    {
        [Flags] public enum Target { Structured, Raw, Constant, IndirectArguments }
        public extern GraphicsBuffer(Target target, int count, int stride);
        public extern void SetData(Array data);
        public extern void GetData(Array data);
        public extern void Dispose();
    }

    public static partial class ImageConversion { public static extern bool LoadImage(this Texture2D tex, byte[] data); }
    public static partial class JsonUtility
    {
        public static extern T FromJson<T>(string json);
        public static extern string ToJson(object obj);
    }
    public partial class UnityException : Exception { }
    public partial class Application
    {
        public static extern string unityVersion { get; }
    }
    public partial class Debug
    {
        public static extern void Log(object message);
        public static extern void LogWarning(object message);
        public static extern void LogError(object message);
        public static extern void LogException(Exception exception);
    }
    public sealed partial class GL { public static extern Matrix4x4 GetGPUProjectionMatrix(Matrix4x4 proj, bool renderIntoTexture); }
    public partial class Graphics
    {
        public static extern void DrawMeshNow(Mesh mesh, Matrix4x4 matrix);
        public static extern void ExecuteCommandBuffer(CommandBuffer buffer);
    }
    public sealed partial class QualitySettings : Object { public static extern ColorSpace activeColorSpace { get; } }
    public sealed partial class Resources
    {
        public static extern T Load<T>(string path) where T : Object;
        public static extern T[] FindObjectsOfTypeAll<T>() where T : Object;
    }
    public sealed partial class RenderSettings : Object
    {
        public static extern AmbientMode ambientMode { get; set; }
        public static extern Color ambientLight { get; set; }
        public static extern Color ambientSkyColor { get; set; }
        public static extern Color ambientEquatorColor { get; set; }
        public static extern Color ambientGroundColor { get; set; }
        public static extern SphericalHarmonicsL2 ambientProbe { get; set; }
        public static extern Material skybox { get; set; }
    }
    public sealed partial class SystemInfo
    {
        public static extern GraphicsDeviceType graphicsDeviceType { get; }
        public static extern string graphicsDeviceName { get; }
        public static extern bool graphicsUVStartsAtTop { get; }
        public static extern bool usesReversedZBuffer { get; }
        public static extern bool supportsComputeShaders { get; }
        public static extern long maxGraphicsBufferSize { get; }
#if UNITY_6000_0_OR_NEWER
        public static extern bool supportsRayTracingShaders { get; }
#else
        public static extern bool supportsRayTracing { get; }
#endif
    }

    public enum EventType { Repaint }
    public sealed partial class Event
    {
        public static extern Event current { get; set; }
        public extern EventType type { get; set; }
    }
    public sealed partial class GUILayoutOption { }
    public partial class GUILayout { public static extern bool Button(string text, params GUILayoutOption[] options); }
    public partial class GUIUtility { public static extern void ExitGUI(); }
}

namespace UnityEngine.SceneManagement
{
    public partial struct Scene
    {
        public extern string name { get; set; }
        public extern bool isLoaded { get; }
        public extern GameObject[] GetRootGameObjects();
    }
    public partial class SceneManager
    {
        public static extern int sceneCount { get; }
        public static extern Scene GetSceneAt(int index);
        public static extern Scene GetActiveScene();
    }
}
