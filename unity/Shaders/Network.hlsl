// A weight file's encoding and MLP, in the layout that WeightFile.cs uploads.
#ifndef LIGHTKILN_NETWORK_INCLUDED
#define LIGHTKILN_NETWORK_INCLUDED

#include "Light.hlsl"

#if defined(LIGHTKILN_WIDTH_128)
#define GROUPS 32
#elif defined(LIGHTKILN_WIDTH_64)
#define GROUPS 16
#elif defined(LIGHTKILN_WIDTH_32)
#define GROUPS 8
#else
#define GROUPS 4
#endif

#define ENCODING_HASH 0
#define ENCODING_TRIPLANE 1

StructuredBuffer<uint> _Table;       // Two halves in each word.
StructuredBuffer<uint4> _HashLevels; // Scale (float bits), resolution, entries, dense.
StructuredBuffer<float4> _Layers;    // For each layer: biases, then a column for each input.
uint _Encoding;
uint _EncodingSize;                  // Levels, plane resolution or octaves.
uint _TableEntries;
uint _Features;
uint _HiddenWidth;
uint _HiddenLayers;
uint _IsSH;
float4 _BoxMin;
float4 _BoxSize;

// A layer's units in fours, and where its next column starts. Inputs are added as they are
// computed, so an encoding of any width needs no array of its own.
struct Layer
{
    float4 units[GROUPS];
    uint next;
};

struct Inference
{
    float4 red, green, blue; // SH coefficients; in surface mode, red.xyz is log irradiance.
    float3 activity;         // The last hidden layer's mean, every third unit to a channel.
};

Layer StartLayer(uint at)
{
    Layer layer;
    [unroll] for (uint i = 0; i < GROUPS; i++) layer.units[i] = _Layers[at + i];
    layer.next = at + GROUPS;
    return layer;
}

void Feed(inout Layer layer, float value)
{
    [unroll] for (uint i = 0; i < GROUPS; i++) layer.units[i] += value * _Layers[layer.next + i];
    layer.next += GROUPS;
}

float TableValue(uint index)
{
    return f16tof32((_Table[index >> 1] >> ((index & 1) * 16)) & 0xFFFF);
}

void FeedHash(inout Layer layer, float3 u)
{
    [loop] for (uint level = 0; level < _EncodingSize; level++)
    {
        uint4 shape = _HashLevels[level];
        float3 scaled = u * asfloat(shape.x) + 0.5;
        uint3 cell = (uint3)scaled;
        float3 along = scaled - (float3)cell;
        uint starts[8];
        float shares[8];
        [unroll] for (uint corner = 0; corner < 8; corner++)
        {
            uint3 offset = uint3(corner & 1, (corner >> 1) & 1, corner >> 2);
            uint3 at = cell + offset;
            uint dense = at.x + (at.y + at.z * shape.y) * shape.y;
            uint hashed = at.x ^ (at.y * 2654435761u) ^ (at.z * 805459861u);
            starts[corner] = (level * _TableEntries + (shape.w != 0 ? dense : hashed) % shape.z) * _Features;
            float3 share = lerp(1 - along, along, (float3)offset);
            shares[corner] = share.x * share.y * share.z;
        }
        [loop] for (uint feature = 0; feature < _Features; feature++)
        {
            float value = 0;
            [unroll] for (uint i = 0; i < 8; i++) value += shares[i] * TableValue(starts[i] + feature);
            Feed(layer, value);
        }
    }
}

void FeedTriplane(inout Layer layer, float3 u)
{
    uint size = _EncodingSize;
    [loop] for (uint plane = 0; plane < 3; plane++)
    {
        float2 scaled = float2(plane == 2 ? u.y : u.x, plane == 0 ? u.y : u.z) * (float)(size - 1);
        uint2 cell = min((uint2)scaled, size - 2);
        float2 along = scaled - (float2)cell;
        uint lower = ((plane * size + cell.y) * size + cell.x) * _Features;
        uint upper = lower + size * _Features;
        [loop] for (uint feature = 0; feature < _Features; feature++)
        {
            float below = lerp(TableValue(lower + feature), TableValue(lower + _Features + feature), along.x);
            float above = lerp(TableValue(upper + feature), TableValue(upper + _Features + feature), along.x);
            Feed(layer, lerp(below, above, along.y));
        }
    }
}

void FeedVector(inout Layer layer, float3 value)
{
    [loop] for (uint axis = 0; axis < 3; axis++) Feed(layer, value[axis]);
}

void FeedFrequency(inout Layer layer, float3 u)
{
    if (_Features != 0) FeedVector(layer, u);
    [loop] for (uint axis = 0; axis < 3; axis++)
    {
        // Whole turns are dropped exactly, as GPUs lose precision in the sine of a large angle.
        float turns = 0.5 * u[axis];
        [loop] for (uint octave = 0; octave < _EncodingSize; octave++)
        {
            turns -= round(turns);
            Feed(layer, sin(2 * LIGHTKILN_PI * turns));
            Feed(layer, cos(2 * LIGHTKILN_PI * turns));
            turns *= 2;
        }
    }
}

float3 NormalisedPosition(float3 position)
{
    return saturate((position - _BoxMin.xyz) / _BoxSize.xyz);
}

Inference Infer(float3 position, float3 normal)
{
    float3 u = NormalisedPosition(position);
    Layer layer = StartLayer(0);
    [branch] if (_Encoding == ENCODING_HASH) FeedHash(layer, u);
    else if (_Encoding == ENCODING_TRIPLANE) FeedTriplane(layer, u);
    else FeedFrequency(layer, u);
    if (_IsSH == 0) FeedVector(layer, normal);

    [loop] for (uint depth = 1; depth < _HiddenLayers; depth++)
    {
        Layer following = StartLayer(layer.next);
        [loop] for (uint group = 0; group < GROUPS; group++)
        {
            float4 active = max(layer.units[group], 0);
            [unroll] for (uint i = 0; i < 4; i++) Feed(following, active[i]);
        }
        layer = following;
    }

    Inference result;
    uint at = layer.next;
    result.red = _Layers[at];
    result.green = _Layers[at + 1];
    result.blue = _Layers[at + 2];
    result.activity = 0;
    [loop] for (uint last = 0; last < GROUPS; last++)
    {
        float4 units = max(layer.units[last], 0);
        [unroll] for (uint lane = 0; lane < 4; lane++)
        {
            at += 3;
            result.red += units[lane] * _Layers[at];
            result.green += units[lane] * _Layers[at + 1];
            result.blue += units[lane] * _Layers[at + 2];
            result.activity += units[lane] * (float3)(uint3(0, 1, 2) == (4 * last + lane) % 3);
        }
    }
    result.activity *= 3.0 / (float)_HiddenWidth;
    return result;
}

// Irradiance E. In SH mode it can be negative, facing away from a strong light.
float3 UnclampedIrradiance(Inference result, float3 normal)
{
    float4 lobe = SHBasis(normal) * (LIGHTKILN_PI * float4(1, 2.0 / 3, 2.0 / 3, 2.0 / 3));
    float3 fromSH = float3(dot(result.red, lobe), dot(result.green, lobe), dot(result.blue, lobe));
    return _IsSH != 0 ? fromSH : exp(min(result.red.xyz, 88));
}

#endif
