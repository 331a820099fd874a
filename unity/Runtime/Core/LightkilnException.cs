using System;

namespace Lightkiln
{
    /// <summary>A fault that the user can mend. The message names the file or setting and the cause.</summary>
    public sealed class LightkilnException : Exception
    {
        public LightkilnException(string message) : base(message) { }
    }
}
