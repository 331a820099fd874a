using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using UnityEditor;
using UnityEngine;

namespace Lightkiln.Editor
{
    /// <summary>Bakes a volume from the open scenes, and draws the bricks that one probe sees.</summary>
    [CustomEditor(typeof(PrtVolume))]
    public sealed class PrtVolumeEditor : UnityEditor.Editor
    {
        public override void OnInspectorGUI()
        {
            DrawDefaultInspector();
            var file = Volume.File;
            if (file != null)
                EditorGUILayout.HelpBox($"{file.ProbeCount:N0} probes, {file.BrickCount:N0} bricks, {file.SurfelCount:N0} surfels", MessageType.Info);
            LightkilnCommand.DrawExecutableField();
            EditorTask.Button("Bake...", true, Bake);
        }

        PrtVolume Volume => (PrtVolume)target;

        void Bake()
        {
            var path = EditorUtility.SaveFilePanelInProject("Save the transfer file", "Transfer", "bytes", "");
            if (path == "") return;
            var scene = SceneExporter.Export("Temp/Lightkiln/Prt");
            var arguments = new List<string> { "prt", scene.Gltf, "-o", Path.GetFullPath(path), "--axes", "unity" };
            arguments.AddRange(new[] { "--spacing", Numbers(Volume.spacing), "--brick-size", Numbers(Volume.brickSize) });
            var box = Volume.bounds.ToBox();
            if (box.HasVolume) arguments.Add("--bounds=" + Numbers(box.Min.x, box.Min.y, box.Min.z, box.Max.x, box.Max.y, box.Max.z));
            LightkilnCommand.Run("Baking the PRT volume", arguments.ToArray());

            AssetDatabase.ImportAsset(path);
            Undo.RecordObject(Volume, "Bake PRT Volume");
            Volume.transfer = AssetDatabase.LoadAssetAtPath<TextAsset>(path);
            if (Volume.isActiveAndEnabled) Volume.Reload();
        }

        static string Numbers(params float[] values) => string.Join(",", values.Select(value => value.ToString("R", CultureInfo.InvariantCulture)));

        void OnSceneGUI()
        {
            var moved = Handles.PositionHandle(Volume.inspectedPoint, Quaternion.identity);
            if ((moved - Volume.inspectedPoint).ToFloat3().Length == 0) return;
            Undo.RecordObject(Volume, "Inspect Probe");
            Volume.inspectedPoint = moved;
        }

        // Each brick has a colour of its own, and its line is as strong as its weight.
        [DrawGizmo(GizmoType.Selected)]
        static void DrawBricks(PrtVolume volume, GizmoType type)
        {
            var file = volume.File;
            if (file == null) return;
            var extent = new Box(file.Origin, file.PositionOf(file.ProbeCount - 1));
            Gizmos.color = Color.white;
            Gizmos.DrawWireCube(extent.Centre.ToVector3(), extent.Size.ToVector3());

            var probe = file.ProbeNearest(volume.inspectedPoint.ToFloat3());
            var eye = file.PositionOf(probe).ToVector3();
            Gizmos.color = file.IsBuried(probe) ? new Color(1, 0, 0) : Color.white;
            Gizmos.DrawSphere(eye, 0.1f * file.Spacing);
            foreach (var factor in file.BricksOf(probe))
            {
                var surfels = file.SurfelsOf(factor.Key).ToArray();
                if (surfels.Length == 0) continue;
                var colour = Color.HSVToRGB((float)(factor.Key * 0.618034 % 1), 0.7f, 1);
                Gizmos.color = colour;
                foreach (var surfel in surfels) Gizmos.DrawCube(surfel.ToVector3(), Float3.All(0.08f * file.Spacing).ToVector3());
                var box = new Box(surfels.Aggregate(Float3.Min), surfels.Aggregate(Float3.Max));
                Gizmos.DrawWireCube(box.Centre.ToVector3(), box.Size.ToVector3());
                colour.a = System.Math.Min(1, 0.15f + 20 * factor.Value);
                Gizmos.color = colour;
                Gizmos.DrawLine(eye, box.Centre.ToVector3());
            }
        }
    }
}
