using System;
using System.Collections.Generic;
using System.Threading.Tasks;

namespace Lightkiln.Editor
{
    /// <summary>
    /// Places samples for all that a game asks about: surfaces with their normals tilted as by a
    /// normal map and, for moving objects, points in the air that face any way.
    /// </summary>
    public static class VolumeSampler
    {
        public static BakeData Sample(Bvh bvh, IList<Float3> viewpoints, int count, bool inTheAir, int seed, Action<float> progress)
        {
            var walls = SurfaceSampler.Sample(bvh, viewpoints, count, seed, progress);
            var box = inTheAir ? WithHeadroom(walls.Box) : walls.Box;
            Parallel.For(0, count, row =>
            {
                var dice = new Dice(~seed, row);
                if (inTheAir && dice.Next() < AirShare) Raise(bvh, box, dice, ref walls.Positions[row], ref walls.Normals[row]);
                else walls.Normals[row] = Tilted(dice, walls.Normals[row]);
            });
            return new BakeData(walls.Positions, walls.Normals, box);
        }

        // These are the embedded baker's; Unity's unit is the metre.
        const float AirShare = 0.4f, TiltedShare = 0.6f, SteepestTilt = 0.96f, Gap = 0.15f, Headroom = 2;

        static Box WithHeadroom(Box box) => new Box(box.Min, box.Max + new Float3(0, Math.Max(Headroom - box.Size.y, 0), 0));

        static Float3 Tilted(Dice dice, Float3 normal)
        {
            var angle = SteepestTilt * Math.Pow(Math.Max(1 - dice.Next() / TiltedShare, 0), 0.75);
            var way = dice.Direction();
            way = (way - normal * Float3.Dot(way, normal)).Unit;
            return normal * (float)Math.Cos(angle) + way * (float)Math.Sin(angle);
        }

        static void Raise(Bvh bvh, Box box, Dice dice, ref Float3 position, ref Float3 normal)
        {
            var origin = position + normal * (1e-5f * box.Size.Largest);
            var way = dice.DirectionAbout(normal);
            var room = bvh.Intersect(origin, way, float.MaxValue, out var hit) ? hit.Distance : float.MaxValue;
            for (var axis = 0; axis < 3; axis++)
                if (way[axis] != 0)
                    room = Math.Min(room, ((way[axis] > 0 ? box.Max[axis] : box.Min[axis]) - origin[axis]) / way[axis]);
            if (room <= 0) return;
            position = origin + way * (room * 0.999f * dice.Next());
            normal = dice.Direction();
            // A network cannot tell a point that faces a wall close by from that wall's far side.
            if (bvh.Intersect(position, normal, Gap, out hit)) normal = -normal;
        }
    }
}
