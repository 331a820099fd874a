using System;
using System.IO;
using System.Linq;
using Lightkiln.Editor;
using NUnit.Framework;

namespace Lightkiln.Tests
{
    public sealed class FileTests
    {
        [Test]
        public void AWeightFileTellsItsEncodingAndMode()
        {
            var weights = new WeightFile(KnownLight.Weights(), "known");
            Assert.AreEqual(NetworkEncoding.Frequency, weights.Encoding);
            Assert.AreEqual(false, weights.IsSH);
            Assert.AreEqual(16, weights.HiddenWidth);
        }

        [Test]
        public void ATruncatedWeightFileIsRefusedByName()
        {
            var error = Assert.Throws<LightkilnException>(() => new WeightFile(KnownLight.Weights().Take(100).ToArray(), "cut"));
            Assert.IsTrue(error.Message.StartsWith("cut: truncated", StringComparison.Ordinal));
        }

        [Test]
        public void BakeDataSurvivesItsFile()
        {
            var path = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName());
            var data = new BakeData(new[] { new Float3(1, 2, 3) }, null, new Box(Float3.All(0), Float3.All(4)));
            data.Values[11] = 0.25f;
            data.Write(path);
            var read = BakeData.Read(path);
            File.Delete(path);
            Assert.IsTrue(read.IsSH && read.Positions[0].z == 3 && read.Values.SequenceEqual(data.Values));
        }
    }
}
