using System;

namespace Lightkiln
{
    /// <summary>A vector or linear colour for the code that runs without Unity.</summary>
    [Serializable]
    public struct Float3
    {
        public float x, y, z;

        public Float3(float x, float y, float z)
        {
            this.x = x;
            this.y = y;
            this.z = z;
        }

        public static Float3 All(float value) => new Float3(value, value, value);

        public float this[int axis] => axis == 0 ? x : axis == 1 ? y : z;
        public float Sum => x + y + z;
        public float Largest => Math.Max(x, Math.Max(y, z));
        public float Length => (float)Math.Sqrt((double)x * x + (double)y * y + (double)z * z);
        public Float3 Unit => Length > 0 ? this * (1 / Length) : this;
        public Float3 Abs => new Float3(Math.Abs(x), Math.Abs(y), Math.Abs(z));
        public bool IsFinite => !float.IsNaN(Sum) && !float.IsInfinity(Sum);

        public static Float3 operator +(Float3 a, Float3 b) => new Float3(a.x + b.x, a.y + b.y, a.z + b.z);
        public static Float3 operator -(Float3 a, Float3 b) => new Float3(a.x - b.x, a.y - b.y, a.z - b.z);
        public static Float3 operator *(Float3 a, Float3 b) => new Float3(a.x * b.x, a.y * b.y, a.z * b.z);
        public static Float3 operator *(Float3 a, float s) => new Float3(a.x * s, a.y * s, a.z * s);
        public static Float3 operator -(Float3 a) => new Float3(-a.x, -a.y, -a.z);

        public static float Dot(Float3 a, Float3 b) => a.x * b.x + a.y * b.y + a.z * b.z;

        public static Float3 Cross(Float3 a, Float3 b)
            => new Float3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);

        public static Float3 Min(Float3 a, Float3 b)
            => new Float3(a.x < b.x ? a.x : b.x, a.y < b.y ? a.y : b.y, a.z < b.z ? a.z : b.z);

        public static Float3 Max(Float3 a, Float3 b)
            => new Float3(a.x > b.x ? a.x : b.x, a.y > b.y ? a.y : b.y, a.z > b.z ? a.z : b.z);
    }
}
