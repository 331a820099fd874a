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
        public static byte[] Weights() => Weights(false);

        /// <summary>The same light, a twentieth as bright, as a hash grid: the kind of network that games ship.</summary>
        internal static byte[] DarkWeights() => Weights(true);

        internal static Float3 DarkIrradiance(Float3 position) => Irradiance(position) * (float)Math.Exp(-3);

        static byte[] Weights(bool isDarkGrid)
        {
            const int width = 16, inputs = 8, outputs = 4, side = 4, entries = side * side * side, features = 4;
            const ushort one = 0x3C00, minusThree = 0xC200;
            var halves = new ushort[width * (inputs + 1) + (width + outputs) * (width + 1)];
            for (var axis = 0; axis < 3; axis++)
            {
                halves[axis * (inputs + 1)] = one;
                halves[width * (inputs + 1) + axis * (width + 1)] = one;
                halves[width * (inputs + 1) + (width + axis) * (width + 1)] = one;
                halves[halves.Length - outputs + axis] = isDarkGrid ? minusThree : (ushort)0;
            }
            var table = new ushort[isDarkGrid ? entries * features : 0];
            for (var at = 0; at < table.Length; at++)
                if (at % features < 3) table[at] = Corners[at / features >> 2 * (at % features) & 3];
            var bytes = new byte[56 + 2 * (table.Length + halves.Length)];
            var header = isDarkGrid ? new[] { (int)NetworkEncoding.Hash, 1, entries, features, 0, 0, width, 2 } : new[] { (int)NetworkEncoding.Frequency, 0, 0, 1, 0, 0, width, 2 };
            Buffer.BlockCopy(header, 0, bytes, 0, 32);
            if (isDarkGrid) Buffer.BlockCopy(new[] { 3.5f, 3.5f }, 0, bytes, 16, 8);
            Buffer.BlockCopy(new float[] { -1, -1, -1, 1, 1, 1 }, 0, bytes, 32, 24);
            Buffer.BlockCopy(table, 0, bytes, 56, 2 * table.Length);
            Buffer.BlockCopy(halves, 0, bytes, 56 + 2 * table.Length, 2 * halves.Length);
            return bytes;
        }

        public static Float3 Irradiance(Float3 position)
        {
            var u = (position + Float3.All(1)) * 0.5f;
            return new Float3((float)Math.Exp(u.x), (float)Math.Exp(u.y), (float)Math.Exp(u.z));
        }

        // A grid of resolution 3.5 looks u up at 2.5u + 0.5, so corners of -0.2, 0.2, 0.6 and 1 blend to u itself.
        static readonly ushort[] Corners = { 0xB266, 0x3266, 0x38CD, 0x3C00 };
        static readonly Float3 FloorAlbedo = new Float3(0.8f, 0.5f, 0.2f);
    }
}
