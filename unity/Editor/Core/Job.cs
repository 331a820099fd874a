using System;

namespace Lightkiln.Editor
{
    /// <summary>What the Python driver asks of a batchmode Editor. Other files lie beside the job's.</summary>
    [Serializable]
    public sealed class Job
    {
        /// <summary>Raised whenever the driver and the package stop understanding each other.</summary>
        public const int Version = 1;

        public int version;
        public string scene, tracer;
        public BakeOptions bake;
        public string[] weights;
        public Shot[] shots;
    }

    [Serializable]
    public sealed class Shot
    {
        public SceneCamera camera;
        public int width, height;
    }

    [Serializable]
    public sealed class JobResult
    {
        public int version = Job.Version;
        /// <summary>Empty on success.</summary>
        public string error = "";
        public string unity, graphics, tracer;
        public string[] notes = new string[0];
    }
}
