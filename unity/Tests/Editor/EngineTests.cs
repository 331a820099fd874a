using System.Collections.Generic;
using System.Linq;
using Lightkiln.Editor;
using NUnit.Framework;

namespace Lightkiln.Tests
{
    /// <summary>The self-tests, each of which throws if its closed form is not met.</summary>
    public sealed class EngineTests
    {
        [Test]
        public void AMirroredMeshIsReadWithItsFacesOutward() => SelfTests.SceneIsRead();

        [Test]
        public void TheComputeBakerGivesKnownLight()
        {
            NeedGraphics();
            GpuBake.Verify(Tracer.Compute);
        }

        [Test]
        public void TheDxrBakerGivesKnownLight()
        {
            if (!BakeDevice.SupportsDxr) Assert.Ignore("DXR is not supported here.");
            GpuBake.Verify(Tracer.Dxr);
        }

        [Test]
        public void AFrameShowsAlbedoTimesIrradianceOverPi()
        {
            NeedGraphics();
            SelfTests.FrameIsLit(false);
            SelfTests.FrameIsLit(true);
            SelfTests.ShadersCompile();
        }

        [Test]
        public void EverySelfTestPasses()
        {
            var report = new List<string>();
            SelfTests.RunAll(report);
            Assert.AreEqual("", string.Join("\n", report.Where(line => line.StartsWith("FAILED"))));
        }

        static void NeedGraphics()
        {
            if (!BakeDevice.HasGraphics) Assert.Ignore("There is no graphics device.");
        }
    }
}
