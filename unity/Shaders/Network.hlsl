// Any weight file's encoding and MLP, in the layout of WeightFile.ToShaderInputs. FastNetwork.hlsl
// runs the usual shapes; this runs the rest, and the debug views.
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

struct Inference
{
    float4 red, green, blue; // SH coefficients; in surface mode, red.xyz is log irradiance.
    float3 activity;         // The last hidden layer's mean, every third unit to a channel.
};

// The half at `index`, and the next one if it is in the same word.
float2 TablePair(uint index)
{
    uint word = _Table[index >> 1] >> ((index & 1) * 16);
    return f16tof32(uint2(word & 0xFFFF, word >> 16));
}

float2 HashPair(uint input, float3 u)
{
    uint level = input / _Features;
    uint4 shape = _HashLevels[level];
    float3 scaled = u * asfloat(shape.x) + 0.5;
    uint3 cell = (uint3)scaled;
    float3 along = scaled - (float3)cell;
    float2 sum = float2(0, 0);
    [unroll] for (uint corner = 0; corner < 8; corner++)
    {
        uint3 offset = uint3(corner & 1, (corner >> 1) & 1, corner >> 2);
        uint3 at = cell + offset;
        uint entry = shape.w != 0 ? at.x + (at.y + at.z * shape.y) * shape.y : at.x ^ (at.y * 2654435761u) ^ (at.z * 805459861u);
        float3 share = lerp(1 - along, along, (float3)offset);
        sum += share.x * share.y * share.z * TablePair((level * (_TableEntries - 1) + entry % shape.z) * _Features + input);
    }
    return sum;
}

float2 TriplanePair(uint input, float3 u)
{
    uint size = _EncodingSize, plane = input / _Features;
    float2 scaled = float2(plane == 2 ? u.y : u.x, plane == 0 ? u.y : u.z) * (float)(size - 1);
    uint2 cell = min((uint2)scaled, size - 2);
    float2 along = scaled - (float2)cell;
    uint lower = ((plane * size + cell.y) * size + cell.x - plane) * _Features + input;
    uint upper = lower + size * _Features;
    return lerp(lerp(TablePair(lower), TablePair(lower + _Features), along.x),
                lerp(TablePair(upper), TablePair(upper + _Features), along.x), along.y);
}

float Axis(float3 value, uint axis)
{
    return axis == 0 ? value.x : axis == 1 ? value.y : value.z;
}

float2 WavePair(uint wave, float3 u)
{
    uint axis = wave / _EncodingSize;
    // Whole turns are dropped exactly, as GPUs lose precision in the sine of a large angle.
    float turns = 0.5 * Axis(u, axis) * (float)(1u << (wave - axis * _EncodingSize));
    turns -= round(turns);
    return float2(sin(2 * LIGHTKILN_PI * turns), cos(2 * LIGHTKILN_PI * turns));
}

uint EncodedWidth()
{
    return _Encoding == ENCODING_HASH ? _EncodingSize * _Features
         : _Encoding == ENCODING_TRIPLANE ? 3 * _Features : 6 * _EncodingSize + 3 * _Features;
}

// The first layer's inputs from `input` on: two of them where they share a table word or an angle,
// else one. z is how many.
float3 FirstInputs(uint input, float3 u, float3 normal)
{
    float3 found = float3(0, 0, 2 - (float)(_Features & 1));
    [branch] if (input >= EncodedWidth()) found = float3(Axis(normal, input - EncodedWidth()), 0, 1);
    else if (_Encoding == ENCODING_HASH) found.xy = HashPair(input, u);
    else if (_Encoding == ENCODING_TRIPLANE) found.xy = TriplanePair(input, u);
    else if (input < 3 * _Features) found = float3(Axis(u, input), 0, 1);
    else found = float3(WavePair((input - 3 * _Features) / 2, u), 2);
    found.y *= found.z - 1;
    return found;
}

float3 NormalisedPosition(float3 position)
{
    return saturate((position - _BoxMin.xyz) / _BoxSize.xyz);
}

// One loop serves every layer: FXC takes minutes over several unrolled copies of a wide one.
Inference Infer(float3 position, float3 normal)
{
    float3 u = NormalisedPosition(position);
    float4 units[GROUPS], active[GROUPS];
    [unroll] for (uint cleared = 0; cleared < GROUPS; cleared++) active[cleared] = float4(0, 0, 0, 0);
    uint at = 0;
    [loop] for (uint depth = 0; depth < _HiddenLayers; depth++)
    {
        [unroll] for (uint biased = 0; biased < GROUPS; biased++) units[biased] = _Layers[at + biased];
        at += GROUPS;
        uint inputs = depth > 0 ? 4 * GROUPS : EncodedWidth() + (_IsSH != 0 ? 0 : 3);
        uint input = 0;
        [loop] while (input < inputs)
        {
            float3 fed;
            [branch] if (depth == 0) fed = FirstInputs(input, u, normal);
            else fed = float3((input & 2) != 0 ? active[input >> 2].zw : active[input >> 2].xy, 2);
            uint second = at + (fed.z > 1 ? GROUPS : 0);
            [unroll] for (uint i = 0; i < GROUPS; i++) units[i] += fed.x * _Layers[at + i] + fed.y * _Layers[second + i];
            at = second + GROUPS;
            input += (uint)fed.z;
        }
        [unroll] for (uint kept = 0; kept < GROUPS; kept++) active[kept] = max(units[kept], 0);
    }

    Inference result;
    result.red = _Layers[at];
    result.green = _Layers[at + 1];
    result.blue = _Layers[at + 2];
    result.activity = 0;
    [loop] for (uint last = 0; last < GROUPS; last++)
    {
        float4 values = active[last];
        [unroll] for (uint lane = 0; lane < 4; lane++)
        {
            at += 3;
            result.red += values[lane] * _Layers[at];
            [branch] if (_IsSH != 0)
            {
                result.green += values[lane] * _Layers[at + 1];
                result.blue += values[lane] * _Layers[at + 2];
            }
            result.activity += values[lane] * (float3)(uint3(0, 1, 2) == (4 * last + lane) % 3);
        }
    }
    result.activity *= 3.0 / (float)_HiddenWidth;
    return result;
}

// Irradiance E. In SH mode it can be negative, facing away from a strong light.
float3 UnclampedIrradiance(Inference result, float3 normal)
{
    return _IsSH != 0 ? SHIrradiance(result.red, result.green, result.blue, normal) : exp(min(result.red.xyz, 88));
}

#endif
