using System;

namespace Lightkiln.Editor
{
    /// <summary>Seeded random numbers that are the same on every runtime and in any thread (SplitMix64).</summary>
    sealed class Dice
    {
        public Dice(int seed, int stream)
        {
            _state = (ulong)(uint)seed << 32 | (uint)stream;
            _state = Bits();
        }

        public float Next() => (Bits() >> 40) / 16777216f;
        public double NextDouble() => (Bits() >> 11) / 9007199254740992.0;
        public Float3 Within(Box box) => box.Min + box.Size * new Float3(Next(), Next(), Next());

        public Float3 Direction()
        {
            double y = 1 - 2 * Next(), radius = Math.Sqrt(1 - y * y), angle = 2 * Math.PI * Next();
            return new Float3((float)(radius * Math.Cos(angle)), (float)y, (float)(radius * Math.Sin(angle)));
        }

        /// <summary>Cosine-distributed.</summary>
        public Float3 DirectionAbout(Float3 normal) => (normal + Direction() * 0.9999f).Unit;

        ulong _state;

        ulong Bits()
        {
            var bits = _state += 0x9E3779B97F4A7C15;
            bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
            bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
            return bits ^ bits >> 31;
        }
    }
}
