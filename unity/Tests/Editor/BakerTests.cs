using System.Linq;
using Lightkiln.Editor;
using NUnit.Framework;

namespace Lightkiln.Tests
{
    public sealed class BakerTests
    {
        [Test]
        public void SamplesLieOnTheFloorAndFaceTheViewpoint()
        {
            var data = SurfaceSampler.Sample(new Bvh(KnownLight.Scene()), new[] { new Float3(0, 2, 0) }, 500, 0, _ => { });
            Assert.IsTrue(data.Positions.All(p => p.y == 0) && data.Normals.All(n => n.y > 0.999f));
        }

        [Test]
        public void SlicesGrowSlowlyAndShrinkAtOnce()
        {
            Assert.AreEqual(2000, Baker.NextRows(1000, 0.001));
            Assert.AreEqual(4000, Baker.NextRows(40000, 1), 1);
            Assert.AreEqual(65536, Baker.NextRows(65536, 0));
        }

        [Test]
        public void AKernelThatNeverRanIsAFaultAndNotDarkness()
        {
            var scene = KnownLight.Scene();
            var error = Assert.Throws<LightkilnException>(() => KnownLight.Verify(new IdleDevice(), scene, new Bvh(scene)));
            Assert.IsTrue(error.Message.Contains("did not run"));
        }

        sealed class IdleDevice : IBakeDevice
        {
            public string Name => "idle";
            public void Upload(ShaderInputs inputs) { }
            public void Trace(int rows, float[] sums) { }
            public void Dispose() { }
        }
    }
}
