// The usual network shapes, unrolled and without a branch, in the layout of FastNetwork.cs. Every weight
// has a fixed place in a constant buffer, so it is an operand of a multiply-add and costs no load.
#ifndef LIGHTKILN_FAST_NETWORK_INCLUDED
#define LIGHTKILN_FAST_NETWORK_INCLUDED

#include "FastShapes.hlsl"
#include "Light.hlsl"

#if GROUPS == 16
#define GROUPS 16
#define EACH_GROUP(DO) DO(0) DO(1) DO(2) DO(3) DO(4) DO(5) DO(6) DO(7) DO(8) DO(9) DO(10) DO(11) DO(12) DO(13) DO(14) DO(15)
#else
#define GROUPS 8
#define EACH_GROUP(DO) DO(0) DO(1) DO(2) DO(3) DO(4) DO(5) DO(6) DO(7)
#endif

#define MOST_LEVELS 16

// Where each layer starts: its biases, then a column for each input. The normal's columns come first.
#define NORMAL_AT GROUPS
#define INPUTS_AT (4 * GROUPS)
#define SECOND_AT (INPUTS_AT + 4 * INPUT_GROUPS * GROUPS)
#define THIRD_AT (SECOND_AT + (1 + 4 * GROUPS) * GROUPS)
#define OUTPUT_AT (SECOND_AT + (HIDDEN_LAYERS - 1) * (1 + 4 * GROUPS) * GROUPS)

cbuffer _Network
{
    float4 _Origin, _PerSize;    // The box that positions are normalised to.
    float4 _Scales[MOST_LEVELS]; // Hash: x scales a position. Tri-plane: x is the last texel, y the plane.
    uint4 _Strides[MOST_LEVELS]; // Hash: what y and z multiply, the mask, the first byte. Tri-plane: bytes a texel, a row.
    float4 _Weights[OUTPUT_AT + 3 * (1 + 4 * GROUPS)];
};
ByteAddressBuffer _Features;

#if defined(LIGHTKILN_HASH2)
#define ENTRY float2
#define ENTRY_BYTES 4
float2 Entry(uint address)
{
    uint word = _Features.Load(address);
    return f16tof32(uint2(word, word >> 16));
}
#else
#define ENTRY float4
#define ENTRY_BYTES 8
float4 Entry(uint address)
{
    uint2 words = _Features.Load2(address);
    return f16tof32(uint4(words.x, words.x >> 16, words.y, words.y >> 16));
}
#endif

// Dense levels are stored with strides that are powers of two, which makes XOR add. So one
// formula indexes dense and hashed levels, without a branch or a remainder.
ENTRY Level(float scale, uint4 strides, float3 u)
{
    float3 scaled = u * scale + 0.5;
    float3 along = frac(scaled);
    uint3 low = (uint3)scaled * uint3(1, strides.xy);
    uint3 high = low + uint3(1, strides.xy);
    uint4 square = uint4(low.x, high.x, low.x, high.x) ^ uint4(low.y, low.y, high.y, high.y);
    uint4 front = ((square ^ low.z) & strides.z) * ENTRY_BYTES + strides.w;
    uint4 back = ((square ^ high.z) & strides.z) * ENTRY_BYTES + strides.w;
    return lerp(lerp(lerp(Entry(front.x), Entry(front.y), along.x), lerp(Entry(front.z), Entry(front.w), along.x), along.y),
                lerp(lerp(Entry(back.x), Entry(back.y), along.x), lerp(Entry(back.z), Entry(back.w), along.x), along.y), along.z);
}

#if defined(LIGHTKILN_HASH2)
#define ENCODED(g) float4(Level(_Scales[2 * g].x, _Strides[2 * g], u), Level(_Scales[2 * g + 1].x, _Strides[2 * g + 1], u))
#elif defined(LIGHTKILN_PLANES)
float4 Plane(float4 shape, uint4 strides, float3 u)
{
    float2 scaled = float2(shape.y == 2 ? u.y : u.x, shape.y == 0 ? u.y : u.z) * shape.x;
    float2 cell = min(floor(scaled), shape.x - 1);
    float2 along = scaled - cell;
    uint lower = (uint)cell.x * strides.x + (uint)cell.y * strides.y + strides.w, upper = lower + strides.y;
    return lerp(lerp(Entry(lower), Entry(lower + strides.x), along.x), lerp(Entry(upper), Entry(upper + strides.x), along.x), along.y);
}
#define ENCODED(g) Plane(_Scales[g], _Strides[g], u)
#else
#define ENCODED(g) Level(_Scales[g].x, _Strides[g], u)
#endif

// Every `at` below is a constant once its function is inlined. EACH_GROUP stands for a loop, as
// FXC unrolls loops of this size very slowly.
struct Layer
{
    float4 units[GROUPS];
};

Layer Biases(uint at)
{
    Layer layer;
#define START(g) layer.units[g] = _Weights[at + g];
    EACH_GROUP(START)
    return layer;
}

void Feed(inout Layer layer, uint at, float value)
{
#define ADD(g) layer.units[g] += value * _Weights[at + g];
    EACH_GROUP(ADD)
}

void FeedThree(inout Layer layer, uint at, float3 values)
{
    Feed(layer, at, values.x);
    Feed(layer, at + GROUPS, values.y);
    Feed(layer, at + 2 * GROUPS, values.z);
}

void FeedFour(inout Layer layer, uint at, float4 values)
{
    FeedThree(layer, at, values.xyz);
    Feed(layer, at + 3 * GROUPS, values.w);
}

Layer Hidden(Layer before, uint at)
{
    Layer layer = Biases(at);
#define FEED_ACTIVE(g) FeedFour(layer, at + (1 + 4 * g) * GROUPS, max(before.units[g], 0));
    EACH_GROUP(FEED_ACTIVE)
    return layer;
}

struct Outputs
{
    float4 red, green, blue;
};

void Output(inout Outputs sums, uint at, float4 values)
{
    sums.red += values * _Weights[at];
    sums.green += values * _Weights[at + 1];
    sums.blue += values * _Weights[at + 2];
}

// In SH mode each unit has three vectors of weights. Otherwise four units share them, a lane each.
void OutputGroup(inout Outputs sums, uint group, float4 values)
{
#if defined(LIGHTKILN_SH)
    uint at = OUTPUT_AT + 3 + 12 * group;
    Output(sums, at, values.xxxx);
    Output(sums, at + 3, values.yyyy);
    Output(sums, at + 6, values.zzzz);
    Output(sums, at + 9, values.wwww);
#else
    Output(sums, OUTPUT_AT + 3 + 3 * group, values);
#endif
}

// Irradiance E.
float3 FastIrradiance(float3 position, float3 normal)
{
    float3 u = saturate((position - _Origin.xyz) * _PerSize.xyz);
    Layer layer = Biases(0);
#if !defined(LIGHTKILN_SH)
    FeedThree(layer, NORMAL_AT, normal);
#endif
#define FEED_ENCODED(g) FeedFour(layer, INPUTS_AT + 4 * GROUPS * g, ENCODED(g));
    FEED_ENCODED(0) FEED_ENCODED(1) FEED_ENCODED(2) FEED_ENCODED(3)
#if INPUT_GROUPS >= 6
    FEED_ENCODED(4) FEED_ENCODED(5)
#endif
#if INPUT_GROUPS >= 8
    FEED_ENCODED(6) FEED_ENCODED(7)
#endif
#if INPUT_GROUPS >= 11
    FEED_ENCODED(8) FEED_ENCODED(9) FEED_ENCODED(10)
#endif
#if INPUT_GROUPS >= 12
    FEED_ENCODED(11)
#endif
    layer = Hidden(layer, SECOND_AT);
#if HIDDEN_LAYERS == 3
    layer = Hidden(layer, THIRD_AT);
#endif

    Outputs sums = { _Weights[OUTPUT_AT], _Weights[OUTPUT_AT + 1], _Weights[OUTPUT_AT + 2] };
#define OUTPUT_ACTIVE(g) OutputGroup(sums, g, max(layer.units[g], 0));
    EACH_GROUP(OUTPUT_ACTIVE)
#if defined(LIGHTKILN_SH)
    return max(SHIrradiance(sums.red, sums.green, sums.blue, normal), 0);
#else
    const float4 ones = float4(1, 1, 1, 1);
    return exp(min(float3(dot(sums.red, ones), dot(sums.green, ones), dot(sums.blue, ones)), 88));
#endif
}

#endif
