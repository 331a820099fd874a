using System;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Text;

namespace Lightkiln.Editor
{
    public enum PlacementMethod { Refined, Teacher, Network }

    /// <summary>A placement as arguments for <c>lightkiln</c>, and the CSV that passes between them.</summary>
    [Serializable]
    public sealed class PlacementJob
    {
        /// <summary>Zero lets <c>lightkiln</c> choose.</summary>
        public float CellSize;
        public float Threshold = 0.9f;
        public PlacementMethod Method;
        public string Model = "";

        public string[] PlaceArguments(string scene, IEnumerable<Box> boxes, string csv)
        {
            var arguments = Arguments("place", scene, boxes, csv);
            arguments.Add("--threshold=" + Text(Threshold));
            arguments.Add("--method=" + Method.ToString().ToLowerInvariant());
            var model = Model.Trim().Trim('"');
            if (Method != PlacementMethod.Teacher && model != "") arguments.Add("--model=" + model);
            return arguments.ToArray();
        }

        /// <summary>Without a <paramref name="referenceCsv"/>, the teacher makes the labels.</summary>
        public string[] LabelArguments(string scene, IEnumerable<Box> boxes, string folder, string referenceCsv, bool append)
        {
            var arguments = Arguments("place-label", scene, boxes, folder);
            arguments.Add(referenceCsv == null ? "--threshold=" + Text(Threshold) : "--reference=" + referenceCsv);
            if (append) arguments.Add("--append");
            return arguments.ToArray();
        }

        public static Float3[] ReadProbes(string csv)
            => File.ReadLines(csv).Skip(1)
                .Select(line => Array.ConvertAll(line.Split(','), cell => float.Parse(cell, CultureInfo.InvariantCulture)))
                .Select(row => new Float3(row[0], row[1], row[2]))
                .ToArray();

        public static void WriteProbes(string csv, IEnumerable<Float3> probes)
        {
            var text = "x,y,z\n" + string.Concat(probes.Select(probe => Text(probe) + "\n"));
            AtomicFile.Write(csv, writer => writer.Write(Encoding.ASCII.GetBytes(text)));
        }

        List<string> Arguments(string command, string scene, IEnumerable<Box> boxes, string output)
        {
            var arguments = new List<string> { command, scene, "--output=" + output };
            arguments.AddRange(boxes.Select(box => $"--bounds={Text(box.Min)},{Text(box.Max)}"));
            if (CellSize > 0) arguments.Add("--cell-size=" + Text(CellSize));
            return arguments;
        }

        static string Text(float value) => value.ToString("R", CultureInfo.InvariantCulture);
        static string Text(Float3 v) => $"{Text(v.x)},{Text(v.y)},{Text(v.z)}";
    }
}
