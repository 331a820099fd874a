using System;
using System.IO;
using Lightkiln;
using Lightkiln.Editor;

/// <summary>Leaves its inputs in a folder, and asks Python to run the compute baker on them.</summary>
sealed class PipedDevice : IBakeDevice
{
    readonly string _folder;

    public PipedDevice(string folder, Bvh bvh)
    {
        _folder = folder;
        Upload(ScenePacker.PackTree(bvh));
    }

    public string Name => "piped";
    public void Upload(ShaderInputs inputs) => Dump(inputs, _folder);
    public void Dispose() { }

    public void Trace(int rows, float[] sums)
    {
        Console.WriteLine(rows);
        Console.ReadLine();
        Buffer.BlockCopy(File.ReadAllBytes(Path.Combine(_folder, "sums")), 0, sums, 0, 4 * sums.Length);
    }

    public static void Dump(ShaderInputs inputs, string folder)
    {
        foreach (var pair in inputs.Integers) Save(folder, pair.Key + ".integer", new[] { pair.Value });
        foreach (var pair in inputs.Vectors) Save(folder, pair.Key + ".vector", new[] { pair.Value.x, pair.Value.y, pair.Value.z, 0 });
        foreach (var pair in inputs.Buffers) Save(folder, $"{pair.Key}.{pair.Value.NumbersPerElement}", pair.Value.Data);
    }

    public static void Save(string folder, string name, Array numbers)
    {
        var bytes = new byte[Buffer.ByteLength(numbers)];
        Buffer.BlockCopy(numbers, 0, bytes, 0, bytes.Length);
        File.WriteAllBytes(Path.Combine(folder, name), bytes);
    }
}
