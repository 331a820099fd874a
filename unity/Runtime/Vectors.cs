using UnityEngine;

namespace Lightkiln
{
    /// <summary>Between Unity's vectors and the engine-free ones. Axes stay Unity's.</summary>
    public static class Vectors
    {
        public static Float3 ToFloat3(this Vector3 v) => new Float3(v.x, v.y, v.z);
        public static Float3 ToFloat3(this Color c) => new Float3(c.r, c.g, c.b);
        public static Vector3 ToVector3(this Float3 v) => new Vector3(v.x, v.y, v.z);
        public static Vector4 ToVector4(this Float3 v) => new Vector4(v.x, v.y, v.z, 0);
        public static Box ToBox(this Bounds b) => new Box(b.min.ToFloat3(), b.max.ToFloat3());
        public static Bounds ToBounds(this Box b) => new Bounds(b.Centre.ToVector3(), b.Size.ToVector3());
    }
}
