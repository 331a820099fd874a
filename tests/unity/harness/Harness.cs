// Runs the package's engine-free C# for the Python tests: `mono harness.exe COMMAND ARGUMENTS...`.
using System;
using System.Diagnostics;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Reflection;
using Lightkiln;
using Lightkiln.Editor;

static class Harness
{
    static int Main(string[] words)
    {
        // Half of the world writes a decimal comma; no file may.
        CultureInfo.CurrentCulture = new CultureInfo("de-DE");
        Console.OutputEncoding = new System.Text.UTF8Encoding(false);
        try
        {
            typeof(Harness).GetMethod(words[0], BindingFlags.Static | BindingFlags.NonPublic).Invoke(null, new object[] { words.Skip(1).ToArray() });
            return 0;
        }
        catch (TargetInvocationException error) when (error.InnerException is LightkilnException)
        {
            Console.Error.WriteLine(error.InnerException.Message);
            return 2;
        }
    }

    static void Print(params Float3[] vectors)
        => Console.WriteLine(string.Join(" ", vectors.SelectMany(v => new[] { v.x, v.y, v.z }).Select(x => x.ToString("R", CultureInfo.InvariantCulture))));

    static void Weights(string[] files)
    {
        foreach (var file in files)
        {
            try
            {
                var weights = WeightFile.Read(file);
                var tables = new NetworkTables(weights);
                PipedDevice.Dump(tables.Inputs, Directory.CreateDirectory(file + ".inputs").FullName);
                if (FastNetwork.Accepts(tables)) DumpFast(new FastNetwork(tables), tables.IsSH, Directory.CreateDirectory(file + ".fast").FullName);
                Console.WriteLine($"{weights.ShaderWidth} {weights}");
            }
            catch (LightkilnException error)
            {
                Console.WriteLine(error.Message);
            }
        }
    }

    static void DumpFast(FastNetwork network, bool isSH, string folder)
    {
        PipedDevice.Save(folder, "_Network", network.Constants);
        PipedDevice.Save(folder, "_Features", network.Features);
        File.WriteAllText(Path.Combine(folder, "keywords"), network.Variant.Keyword + (isSH ? " LIGHTKILN_SH" : ""));
    }

    // For each weight file, the nine terms at each point of a bake file.
    static void LightProbes(string[] a)
    {
        foreach (var file in a.Skip(1))
        {
            var probe = new NetworkProbe(new NetworkTables(WeightFile.Read(file)));
            foreach (var position in BakeData.Read(a[0]).Positions)
            {
                var terms = new Float3[NetworkProbe.Terms];
                probe.AddTo(terms, position, 1);
                Print(terms);
            }
        }
    }

    // For each list of traits, its route in Forward and in Deferred.
    static void Routes(string[] a)
    {
        foreach (var traits in a.Select(names => (Traits)Enum.Parse(typeof(Traits), names)))
            Console.WriteLine($"{LightRoutes.Of(traits, false)} {LightRoutes.Of(traits, true)}");
    }

    static void Shares(string[] a)
    {
        var n = a.Select(word => float.Parse(word, CultureInfo.InvariantCulture)).ToArray();
        Func<int, Float3> at = i => new Float3(n[i], n[i + 1], n[i + 2]);
        var region = new LitRegion { Box = new Box(at(0), at(3)), Fade = n[6], Share = n[7] };
        for (var i = 8; i < n.Length; i += 3) Print(Float3.All(region.ShareAt(at(i))));
    }

    static void KnownWeights(string[] a)
    {
        File.WriteAllBytes(a[0] + ".dark", KnownLight.DarkWeights());
        File.WriteAllBytes(a[0], KnownLight.Weights());
        Print(KnownLight.Irradiance(new Float3(0.5f, -0.25f, 0.75f)));
    }

    static void KnownBake(string[] a)
    {
        var scene = KnownLight.Scene();
        var bvh = new Bvh(scene);
        KnownLight.Verify(new PipedDevice(a[0], bvh), scene, bvh);
    }

    static void Bake(string[] a)
    {
        var scene = SceneText.Read(a[1]);
        var bvh = new Bvh(scene);
        var data = BakeData.Read(a[2]);
        var options = new BakeOptions { spp = int.Parse(a[3]), bounces = int.Parse(a[4]), direct = bool.Parse(a[5]) };
        var variance = Baker.Bake(new PipedDevice(a[0], bvh), scene, bvh, data, options, _ => { });
        data.Write(a[2]);
        AtomicFile.Write(a[2] + ".variance", writer => Array.ForEach(variance, writer.Write));
    }

    static void Export(string[] a)
    {
        var scene = SceneText.Read(a[0]);
        GltfWriter.Write(scene, Path.Combine(a[1], "scene.glb"));
        scene.Sky.WriteHdr(Path.Combine(a[1], "sky.hdr"));
        scene.Sky.WriteRaw(Path.Combine(a[1], "sky.raw"));
        scene.Sky.WritePng(Path.Combine(a[1], "sky.png"));
    }

    static void Shrink(string[] a) => File.WriteAllBytes(a[1], Png.Encode(SceneText.Read(a[0]).Textures[0].Shrunk(1)));

    static void CopyBake(string[] a) => BakeData.Read(a[0]).Write(a[1]);

    static void Rays(string[] a)
    {
        var bvh = new Bvh(SceneText.Read(a[0]));
        var rays = BakeData.Read(a[1]);
        for (var i = 0; i < rays.Count; i++)
        {
            var found = bvh.Intersect(rays.Positions[i], rays.Normals[i], float.MaxValue, out var hit);
            Print(new Float3(found ? hit.Distance : -1, hit.IsBack ? 1 : 0, 0), hit.Normal);
        }
    }

    static void Surfaces(string[] a)
    {
        var scene = SceneText.Read(a[0]);
        SurfaceSampler.Sample(new Bvh(scene), scene.Cameras.Select(c => c.position).ToList(), int.Parse(a[2]), 1, _ => { }).Write(a[1]);
    }

    static void Volume(string[] a)
    {
        var scene = SceneText.Read(a[0]);
        var eyes = scene.Cameras.Select(c => c.position).ToList();
        VolumeSampler.Sample(new Bvh(scene), eyes, int.Parse(a[2]), a[3] == "air", 1, _ => { }).Write(a[1]);
    }

    static void Probes(string[] a)
    {
        var bvh = new Bvh(SceneText.Read(a[0]));
        var all = a[3] == "grid" ? ProbeSampler.Grid(bvh.Box, int.Parse(a[2])) : ProbeSampler.Random(bvh.Box, int.Parse(a[2]), 1);
        new BakeData(ProbeSampler.WithoutBuried(bvh, all, _ => { }), null, bvh.Box).Write(a[1]);
    }

    // Each probe's Unity coefficients, then its three previews facing along its position.
    static void Previews(string[] a)
    {
        var probes = BakeData.Read(a[0]);
        for (var i = 0; i < probes.Count; i++)
        {
            var terms = Harmonics.ToUnity(probes.Values, 12 * i);
            Print(terms.Concat(Enumerable.Range(0, 3).Select(view => Harmonics.Show(terms, probes.Positions[i].Unit, (ProbeView)view))).ToArray());
        }
    }

    static void AmbientProbe(string[] a)
    {
        var terms = FloatImage.ReadRaw(a[0]).Pixels;
        FloatImage.Sky(direction => Harmonics.Radiance(terms, direction)).WriteRaw(a[0]);
    }

    static void Launch(string[] a)
        => Process.Start(new ProcessStartInfo(a[0], CommandLine.Join(a.Skip(1))) { UseShellExecute = false }).WaitForExit();

    static void JobFields(string[] a)
    {
        Console.WriteLine(Job.Version);
        foreach (var type in new[] { typeof(Job), typeof(JobResult) }) PrintFields(type, type.Name);
    }

    static void PrintFields(Type type, string path)
    {
        type = type.GetElementType() ?? type;
        if (type.Namespace == "System") Console.WriteLine($"{path} {type.Name}");
        else if (type.IsSerializable)
            foreach (var field in type.GetFields(BindingFlags.Public | BindingFlags.Instance)) PrintFields(field.FieldType, $"{path}.{field.Name}");
    }

    static void EditModeTests(string[] a)
    {
        foreach (var test in typeof(Harness).Assembly.GetTypes().SelectMany(type => type.GetMethods()))
        {
            if (!test.IsDefined(typeof(NUnit.Framework.TestAttribute))) continue;
            test.Invoke(Activator.CreateInstance(test.DeclaringType), null);
            Console.WriteLine(test.Name);
        }
    }
}
