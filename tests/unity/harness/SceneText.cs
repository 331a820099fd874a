using System;
using System.Globalization;
using System.IO;
using System.Linq;
using Lightkiln;
using Lightkiln.Editor;

/// <summary>Reads what unity_scenes.py writes: one thing a line, in Unity's own terms.</summary>
static class SceneText
{
    public static SceneData Read(string path)
    {
        var scene = new SceneData();
        SceneMaterial material = null;
        foreach (var line in File.ReadLines(path).Select(text => text.Split('\t')))
        {
            var n = line.Skip(2).Select(word => float.Parse(word, CultureInfo.InvariantCulture)).ToArray();
            Func<int, Float3> at = i => new Float3(n[i], n[i + 1], n[i + 2]);
            switch (line[0])
            {
                case "material":
                    material = new SceneMaterial
                    {
                        Name = line[1], Albedo = at(0), Emission = at(3), DoubleSided = n[6] > 0, AlphaMode = (AlphaMode)(int)n[7], Alpha = n[8]
                    };
                    if (n[9] == 0) material = material.Shadowless;
                    break;
                case "texture":
                    var texture = new SceneTexture((int)n[0], (int)n[1]) { WrapU = (Wrap)(int)n[2], WrapV = (Wrap)(int)n[3] };
                    n.Skip(4).Select(value => (byte)value).ToArray().CopyTo(texture.Rgba, 0);
                    if (line[1] == "albedo") material.AlbedoTexture = texture;
                    else material.EmissionTexture = texture;
                    break;
                case "mesh":
                    var corners = Enumerable.Range(0, n.Length / 5).ToArray();
                    var uvs = corners.SelectMany(i => new[] { n[5 * i + 3], n[5 * i + 4] }).ToArray();
                    scene.AddMesh(material.Name, material, corners.Select(i => at(5 * i)).ToArray(), uvs, corners, line[1] == "mirrored");
                    break;
                case "light":
                    scene.Lights.Add(new SceneLight
                    {
                        Kind = (LightKind)Enum.Parse(typeof(LightKind), line[1], true),
                        Colour = at(0), Position = at(3), Direction = at(6), Range = n[9], InnerDegrees = n[10], OuterDegrees = n[11]
                    });
                    break;
                case "camera":
                    scene.Cameras.Add(new SceneCamera
                    {
                        name = line[1], position = at(0), forward = at(3), up = at(6), verticalDegrees = n[9], orthographicHeight = n[10]
                    });
                    break;
                case "sky":
                    scene.Sky = FloatImage.ReadRaw(line[1]);
                    break;
            }
        }
        return scene;
    }
}
