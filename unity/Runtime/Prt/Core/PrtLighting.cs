using System;

namespace Lightkiln
{
    /// <summary>The sky and lights as PrtRelight.compute reads them. Colours are in Unity's units.</summary>
    public sealed class PrtLighting
    {
        public int Count { get; private set; }
        /// <summary>Rows of four. It is replaced by a longer array when the lights need one.</summary>
        public float[] Rows => _rows;

        public PrtLighting(TransferFile transfer)
        {
            _transfer = transfer;
        }

        public void ClearLights() => Count = 0;

        /// <summary>One of the nine coefficients of Unity's ambient probe.</summary>
        public void SetSky(int unityTerm, Float3 colour) => Put(FileTerm[unityTerm], colour * (1 / UnityScale[unityTerm]), 0);

        public void AddSun(Float3 colour, Float3 forward) => Add(colour, Sun, Float3.All(0), forward, Float3.All(0));

        public void AddPoint(Float3 colour, Float3 position, float range) => AddLamp(colour, position, Float3.All(0), 0, 1, range);

        /// <summary>The angles are the cone's whole width, in degrees.</summary>
        public void AddSpot(Float3 colour, Float3 position, float range, Float3 forward, float inner, float outer)
        {
            var edge = (float)Math.Cos(outer * Math.PI / 360);
            var scale = 1 / Math.Max(1e-3f, (float)Math.Cos(inner * Math.PI / 360) - edge);
            AddLamp(colour, position, forward, scale, -edge * scale, range);
        }

        const int Sun = -2, Moved = -1;
        // A lamp within this share of the spacing of a baked one casts that one's shadows. Any other is
        // shadowed by the walls that the probes measured.
        const float SamePlace = 0.05f;

        // Unity's terms run 1, y, z, x, and have the basis constant and the cosine lobe folded in.
        static readonly int[] FileTerm = { 0, 2, 3, 1, 4, 5, 6, 7, 8 };
        static readonly float[] UnityScale = { 0.282095f, 0.325735f, 0.325735f, 0.325735f, 0.273137f, 0.273137f, 0.078848f, 0.273137f, 0.136569f };

        readonly TransferFile _transfer;
        float[] _rows = new float[4 * 9];

        void AddLamp(Float3 colour, Float3 position, Float3 forward, float coneScale, float coneBias, float range)
        {
            var local = position - _transfer.Origin;
            var shadow = Moved;
            var nearest = SamePlace * _transfer.Spacing;
            for (var i = 0; i < _transfer.Lamps.Length; i++)
            {
                var distance = (_transfer.Lamps[i] - local).Length;
                if (distance >= nearest) continue;
                nearest = distance;
                shadow = i;
            }
            Add(colour, shadow, local, forward, new Float3(coneScale, coneBias, range > 0 ? 1 / range : 0));
        }

        void Add(Float3 colour, int shadow, Float3 position, Float3 forward, Float3 shape)
        {
            var row = 9 + 4 * Count++;
            if (_rows.Length < 4 * (row + 4)) Array.Resize(ref _rows, 4 * (row + 4));
            Put(row, colour, shadow);
            Put(row + 1, position, 0);
            Put(row + 2, forward.Unit, 0);
            Put(row + 3, shape, 0);
        }

        void Put(int row, Float3 value, float last)
        {
            for (var axis = 0; axis < 3; axis++) _rows[4 * row + axis] = value[axis];
            _rows[4 * row + 3] = last;
        }
    }
}
