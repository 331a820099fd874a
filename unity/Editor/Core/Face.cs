using System.Linq;

namespace Lightkiln.Editor
{
    /// <summary>A triangle, and where in its mesh it came from.</summary>
    public struct Face
    {
        public Float3 A, B, C;
        public SceneMesh Mesh;
        public int FirstIndex;

        public static Face[] Of(SceneData scene)
            => scene.Meshes.SelectMany(mesh => Enumerable.Range(0, mesh.Indices.Length / 3).Select(i => new Face
            {
                A = mesh.Positions[mesh.Indices[3 * i]],
                B = mesh.Positions[mesh.Indices[3 * i + 1]],
                C = mesh.Positions[mesh.Indices[3 * i + 2]],
                Mesh = mesh,
                FirstIndex = 3 * i
            })).ToArray();

        public Float3 Normal => Float3.Cross(B - A, C - A).Unit;
        public float Area => Float3.Cross(B - A, C - A).Length / 2;
        public Box Box => new Box(A, A).With(B).With(C);

        /// <summary>How far off the face a ray must start: a few dozen roundings of its coordinates.</summary>
        public float Offset => 4e-6f * Float3.Max(A.Abs, Float3.Max(B.Abs, C.Abs)).Largest;

        public Float3 PointAt(float u, float v) => A + (B - A) * u + (C - A) * v;
    }
}
