using System.Collections.Generic;

namespace Lightkiln
{
    /// <summary>An axis-aligned box.</summary>
    public struct Box
    {
        public Float3 Min, Max;

        public Box(Float3 min, Float3 max)
        {
            Min = min;
            Max = max;
        }

        public static Box Empty => new Box(Float3.All(float.MaxValue), Float3.All(float.MinValue));

        public static Box Around(IEnumerable<Float3> points)
        {
            var box = Empty;
            foreach (var point in points) box = box.With(point);
            return box;
        }

        public Float3 Size => Max - Min;
        public Float3 Centre => (Min + Max) * 0.5f;
        public bool HasVolume => Size.IsFinite && Size.x > 0 && Size.y > 0 && Size.z > 0;

        public Box With(Float3 point) => new Box(Float3.Min(Min, point), Float3.Max(Max, point));
        public Box With(Box other) => new Box(Float3.Min(Min, other.Min), Float3.Max(Max, other.Max));
        public Box Grown(float margin) => new Box(Min - Float3.All(margin), Max + Float3.All(margin));

        public bool Contains(Float3 p)
            => p.x >= Min.x && p.y >= Min.y && p.z >= Min.z && p.x <= Max.x && p.y <= Max.y && p.z <= Max.z;
    }
}
