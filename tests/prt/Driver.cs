// Prints, as JSON, what the package's engine-free C# would give to the shaders.
using System;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using Lightkiln;

static class Driver
{
    static int Main(string[] arguments)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            var fields = arguments[0] == "environment"
                ? new[] { Field("layers", EnvironmentLayers.Pack(WeightFile.Read(arguments[1]))) }
                : Transfer(new TransferFile(File.ReadAllBytes(arguments[1]), arguments[1]), arguments.Skip(2)).ToArray();
            Console.WriteLine("{" + string.Join(",", fields) + "}");
            return 0;
        }
        catch (LightkilnException error)
        {
            Console.Error.WriteLine(error.Message);
            return 1;
        }
    }

    // Each command is a word and numbers, joined by commas.
    static IEnumerable<string> Transfer(TransferFile file, IEnumerable<string> commands)
    {
        var lighting = new PrtLighting(file);
        foreach (var words in commands.Select(command => command.Split(',')))
        {
            var n = words.Skip(1).Select(float.Parse).ToArray();
            Func<int, Float3> at = i => new Float3(n[i], n[i + 1], n[i + 2]);
            if (words[0] == "sky") lighting.SetSky((int)n[0], at(1));
            if (words[0] == "directional") lighting.AddSun(at(0), at(6));
            if (words[0] == "point") lighting.AddPoint(at(0), at(3), n[11]);
            if (words[0] == "spot") lighting.AddSpot(at(0), at(3), n[11], at(6), n[9], n[10]);
            if (words[0] == "frames") yield return Field("runs", Runs(file, (int)n[0], (int)n[1]).ToArray());
            if (words[0] == "inspect") yield return Field("gizmo", Gizmo(file, file.ProbeNearest(at(0))).ToArray());
        }
        var inputs = file.ToShaderInputs();
        foreach (var pair in inputs.Buffers) yield return Field(pair.Key, pair.Value.Data);
        foreach (var pair in inputs.Integers) yield return $"\"{pair.Key}\":{pair.Value}";
        foreach (var pair in inputs.Vectors) yield return $"\"{pair.Key}\":[{pair.Value.x},{pair.Value.y},{pair.Value.z},0]";
        yield return Field("_Lighting", lighting.Rows);
        yield return $"\"_LightCount\":{lighting.Count}";
        yield return Field("reach", file.ReachTexels());
        yield return Field("gains", file.GainTexels());
        yield return $"\"slots\":{file.GainSlots}";
        yield return Field("origin", new[] { file.Origin.x, file.Origin.y, file.Origin.z, 1 / file.Spacing });
    }

    static IEnumerable<int> Runs(TransferFile file, int frames, int budget)
    {
        var turns = new PrtRoundRobin(file.ProbeCount, file.BrickCount);
        for (var frame = 0; frame < frames; frame++)
        for (var left = budget; left > 0;)
        {
            var run = turns.Next(left);
            left -= run.Probes;
            foreach (var number in new[] { run.FirstBrick, run.Bricks, run.FirstProbe, run.Probes }) yield return number;
        }
    }

    static IEnumerable<float> Gizmo(TransferFile file, int probe)
        => file.BricksOf(probe).SelectMany(factor => file.SurfelsOf(factor.Key).Take(1).SelectMany(p => new[] { p.x, p.y, p.z, factor.Value }));

    static string Field(string name, Array numbers)
    {
        var bytes = new byte[Buffer.ByteLength(numbers)];
        Buffer.BlockCopy(numbers, 0, bytes, 0, bytes.Length);
        return $"\"{name}\":\"{Convert.ToBase64String(bytes)}\"";
    }
}
