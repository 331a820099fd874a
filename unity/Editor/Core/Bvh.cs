using System;
using System.Linq;

namespace Lightkiln.Editor
{
    public struct RayHit
    {
        public int Face;
        public float Distance, Offset;
        /// <summary>The normal is turned toward the ray.</summary>
        public Float3 Position, Normal;
        public bool IsBack;
    }

    /// <summary>A scene's faces in a tree, for the compute baker and for placing samples. Rays ignore alpha here.</summary>
    public sealed class Bvh
    {
        public readonly Face[] Faces;
        public readonly BvhNode[] Nodes;

        public Bvh(SceneData scene)
        {
            var faces = Face.Of(scene);
            if (faces.Length == 0) throw new LightkilnException("the scene has no mesh to bake");
            var builder = new BvhBuilder(faces);
            Faces = builder.Order.Select(index => faces[index]).ToArray();
            Nodes = builder.Nodes.ToArray();
            _largestOffset = Faces.Max(face => face.Offset);
        }

        public Box Box => Nodes[0].Box;

        public bool Intersect(Float3 origin, Float3 direction, float far, out RayHit hit)
        {
            hit = new RayHit { Face = -1, Distance = far };
            Visit(0, origin, direction, new Float3(Inverse(direction.x), Inverse(direction.y), Inverse(direction.z)), ref hit);
            if (hit.Face < 0) return false;
            var face = Faces[hit.Face];
            hit.IsBack = Float3.Dot(face.Normal, direction) > 0;
            hit.Normal = hit.IsBack ? -face.Normal : face.Normal;
            hit.Offset = face.Offset;
            return true;
        }

        /// <summary>A point moved clear of any face that it is within rounding error of.</summary>
        public Float3 Lift(Float3 point, Float3 normal)
        {
            for (var side = 1; side >= -1; side -= 2)
                if (Intersect(point, normal * side, _largestOffset, out var hit) && hit.Distance < hit.Offset)
                    return point + normal * (side * hit.Distance + hit.Offset);
            return point;
        }

        const float EdgeSlack = 1e-6f;

        readonly float _largestOffset;

        static float Inverse(float value) => 1 / (Math.Abs(value) > 1e-20f ? value : 1e-20f);

        float Entry(int node, Float3 origin, Float3 inverse)
        {
            Float3 low = (Nodes[node].Box.Min - origin) * inverse, high = (Nodes[node].Box.Max - origin) * inverse;
            var enter = Math.Max(Float3.Min(low, high).Largest, 0);
            return enter <= -(-Float3.Max(low, high)).Largest ? enter : float.PositiveInfinity;
        }

        void Visit(int node, Float3 origin, Float3 direction, Float3 inverse, ref RayHit hit)
        {
            int first = Nodes[node].First, count = Nodes[node].Count;
            for (var face = first; face < first + count; face++) Test(face, origin, direction, ref hit);
            if (count > 0) return;
            float left = Entry(first, origin, inverse), right = Entry(first + 1, origin, inverse);
            if (Math.Min(left, right) < hit.Distance) Visit(left <= right ? first : first + 1, origin, direction, inverse, ref hit);
            if (Math.Max(left, right) < hit.Distance) Visit(left <= right ? first + 1 : first, origin, direction, inverse, ref hit);
        }

        // Möller and Trumbore's test.
        void Test(int index, Float3 origin, Float3 direction, ref RayHit hit)
        {
            var face = Faces[index];
            Float3 ab = face.B - face.A, ac = face.C - face.A, from = origin - face.A;
            Float3 p = Float3.Cross(direction, ac), q = Float3.Cross(from, ab);
            var scale = 1 / Float3.Dot(ab, p);
            float u = Float3.Dot(from, p) * scale, v = Float3.Dot(direction, q) * scale, distance = Float3.Dot(ac, q) * scale;
            if (!(u >= -EdgeSlack && v >= -EdgeSlack && u + v <= 1 + EdgeSlack && distance >= 0 && distance < hit.Distance)) return;
            hit.Face = index;
            hit.Distance = distance;
            hit.Position = face.PointAt(u, v);
        }
    }
}
