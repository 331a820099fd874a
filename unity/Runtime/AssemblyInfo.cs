using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("Lightkiln.Editor")]
