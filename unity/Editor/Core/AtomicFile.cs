using System;
using System.IO;

namespace Lightkiln.Editor
{
    /// <summary>Writes a file so that it is either whole or untouched.</summary>
    public static class AtomicFile
    {
        public static void Write(string path, Action<BinaryWriter> write)
        {
            var folder = Path.GetDirectoryName(Path.GetFullPath(path));
            Directory.CreateDirectory(folder);
            // Unity does not import a name that starts with a dot.
            var scratch = Path.Combine(folder, $".{Path.GetRandomFileName()}.partial");
            try
            {
                using (var writer = new BinaryWriter(File.Create(scratch, 1 << 16))) write(writer);
                if (File.Exists(path)) File.Replace(scratch, path, null);
                else File.Move(scratch, path);
            }
            finally
            {
                File.Delete(scratch);
            }
        }
    }
}
