using Lightkiln.Editor;
using NUnit.Framework;

namespace Lightkiln.Tests
{
    public sealed class CommandLineTests
    {
        [Test]
        public void ATrailingBackslashDoesNotEscapeTheClosingQuote()
            => Assert.AreEqual("\"C:\\a b\\\\\" \"\"", CommandLine.Join(new[] { "C:\\a b\\", "" }));
    }
}
