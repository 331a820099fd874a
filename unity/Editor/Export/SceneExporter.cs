using System.IO;
using UnityEditor;

namespace Lightkiln.Editor
{
    public sealed class ExportedScene
    {
        public string Gltf;
        /// <summary>Null if the sky is black.</summary>
        public string Sky;

        /// <summary>The options that make <c>lightkiln</c> light the export as Unity does, in Unity's coordinates.</summary>
        public string[] LightingArguments => Sky == null ? new[] { "--axes", "unity" } : new[] { "--axes", "unity", "--envmap", Sky };
    }

    /// <summary>Writes the open scenes as scene.glb and sky.hdr, for the embedded tracer.</summary>
    public static class SceneExporter
    {
        public static ExportedScene Export(string folder) => Export(SceneReader.ReadAndWarn(), folder);

        public static ExportedScene Export(SceneData scene, string folder)
        {
            var exported = new ExportedScene { Gltf = Path.GetFullPath(Path.Combine(folder, "scene.glb")) };
            GltfWriter.Write(scene, exported.Gltf);
            if (!scene.Sky.IsBlack) scene.Sky.WriteHdr(exported.Sky = Path.GetFullPath(Path.Combine(folder, "sky.hdr")));
            return exported;
        }

        [MenuItem("Window/Lightkiln/Export Scene to glTF...")]
        static void ExportFromMenu()
        {
            var folder = EditorUtility.OpenFolderPanel("Export scene.glb and sky.hdr", "", "");
            if (folder != "") EditorTask.Run(() => EditorUtility.RevealInFinder(Export(folder).Gltf));
        }
    }
}
