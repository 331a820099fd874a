using System;

namespace Lightkiln.Editor
{
    /// <summary>A scene and a network whose light is known in closed form, for testing a user's GPU.</summary>
    public static class KnownLight
    {
        /// <summary>A wide floor under a white sky and a sun overhead.</summary>
        public static SceneData Scene()
        {
            var scene = new SceneData { Sky = FloatImage.Sky(_ => Float3.All(1)) };
            var corners = new[] { new Float3(-500, 0, -500), new Float3(-500, 0, 500), new Float3(500, 0, 500), new Float3(500, 0, -500) };
            scene.AddMesh("Floor", new SceneMaterial { Albedo = FloorAlbedo }, corners, new float[0], new[] { 0, 1, 2, 0, 2, 3 }, false);
            scene.Lights.Add(new SceneLight { Kind = LightKind.Directional, Colour = Float3.All(2), Direction = new Float3(0, -1, 0) });
            return scene;
        }

        /// <summary>Facing up, E is the sky's π. Facing down, it is the albedo times the sky's π and the sun's 2π.</summary>
        public static void Verify(IBakeDevice device, SceneData scene, Bvh bvh)
        {
            var up = new Float3(0, 1, 0);
            var data = new BakeData(new[] { new Float3(1, 0, 2), new Float3(1, 1, 2) }, new[] { up, -up }, bvh.Box);
            Baker.Bake(device, scene, bvh, data, new BakeOptions(), _ => { });
            for (var at = 0; at < data.Values.Length; at++)
            {
                var expected = Math.PI * (at < 3 ? 1 : 3 * FloorAlbedo[at - 3]);
                if (!(Math.Abs(data.Values[at] / expected - 1) < 0.03))
                    throw new LightkilnException($"the {device.Name} baker gave irradiance {data.Values[at]:0.###} where {expected:0.###} is right");
            }
        }

        /// <summary>A weight file over the box from -1 to 1, whose irradiance is e to the power of the normalised position.</summary>
        public static byte[] Weights()
        {
            const int width = 16, inputs = 8, outputs = 4;
            const ushort one = 0x3C00;
            var halves = new ushort[width * (inputs + 1) + (width + outputs) * (width + 1)];
            for (var axis = 0; axis < 3; axis++)
            {
                halves[axis * (inputs + 1)] = one;
                halves[width * (inputs + 1) + axis * (width + 1)] = one;
                halves[width * (inputs + 1) + (width + axis) * (width + 1)] = one;
            }
            var bytes = new byte[56 + 2 * halves.Length];
            Buffer.BlockCopy(new[] { (int)NetworkEncoding.Frequency, 0, 0, 1, 0, 0, width, 2 }, 0, bytes, 0, 32);
            Buffer.BlockCopy(new float[] { -1, -1, -1, 1, 1, 1 }, 0, bytes, 32, 24);
            Buffer.BlockCopy(halves, 0, bytes, 56, 2 * halves.Length);
            return bytes;
        }

        public static Float3 Irradiance(Float3 position)
        {
            var u = (position + Float3.All(1)) * 0.5f;
            return new Float3((float)Math.Exp(u.x), (float)Math.Exp(u.y), (float)Math.Exp(u.z));
        }

        static readonly Float3 FloorAlbedo = new Float3(0.8f, 0.5f, 0.2f);
    }
}
