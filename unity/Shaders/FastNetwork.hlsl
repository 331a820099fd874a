// The usual network shapes, unrolled, in the layout of FastNetwork.cs. Every weight has a fixed place
// in a constant buffer, so it is an operand of a multiply-add and costs no load.
#ifndef LIGHTKILN_FAST_NETWORK_INCLUDED
#define LIGHTKILN_FAST_NETWORK_INCLUDED

#include "FastShapes.hlsl"
#include "Light.hlsl"

#define EACH_OF_4(DO) DO(0) DO(1) DO(2) DO(3)
#define EACH_OF_6(DO) EACH_OF_4(DO) DO(4) DO(5)
#define EACH_OF_8(DO) EACH_OF_6(DO) DO(6) DO(7)
#define EACH_OF_11(DO) EACH_OF_8(DO) DO(8) DO(9) DO(10)
#define EACH_OF_12(DO) EACH_OF_11(DO) DO(11)
#define EACH_OF_16(DO) EACH_OF_12(DO) DO(12) DO(13) DO(14) DO(15)

#if GROUPS == 16
#define EACH_GROUP(DO) EACH_OF_16(DO)
#else
#define EACH_GROUP(DO) EACH_OF_8(DO)
#endif

#if INPUT_GROUPS == 4
#define EACH_INPUT(DO) EACH_OF_4(DO)
#elif INPUT_GROUPS == 6
#define EACH_INPUT(DO) EACH_OF_6(DO)
#elif INPUT_GROUPS == 8
#define EACH_INPUT(DO) EACH_OF_8(DO)
#elif INPUT_GROUPS == 11
#define EACH_INPUT(DO) EACH_OF_11(DO)
#else
#define EACH_INPUT(DO) EACH_OF_12(DO)
#endif

#define MOST_LEVELS 16

// Where each layer starts: its biases, the first layer's column for each axis of the normal, then the blocks.
#define INPUTS_AT (4 * GROUPS)
#define SECOND_AT (INPUTS_AT + 4 * INPUT_GROUPS * GROUPS)
#define LAST_AT (SECOND_AT + (HIDDEN_LAYERS - 2) * (1 + 4 * GROUPS) * GROUPS)
#define OUTPUT_AT (LAST_AT + (1 + 4 * GROUPS) * GROUPS)

cbuffer _Network
{
    float4 _Origin, _PerSize;    // The box that positions are normalised to. _Origin.w counts the groups of units.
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

// Every `at` below is a constant once its function is inlined. The EACH macros stand for loops, as
// FXC unrolls loops of this size very slowly.
struct Layer
{
    float4 units[GROUPS];
};

struct Inputs
{
    float4 groups[INPUT_GROUPS];
};

// A group of units that a narrower network lacks is skipped, by every thread alike. The branches also
// cut a wide network's code into pieces: given it as one, Mesa's software driver compiles for many minutes.
#if GROUPS > 8
#define IF_USED(g) [branch] if (g < _Origin.w)
#else
#define IF_USED(g)
#endif

// What four inputs give to four units. FXC compiles dot products four times as fast as multiply-adds.
float4 Block(uint at, float4 values)
{
    return float4(dot(values, _Weights[at]), dot(values, _Weights[at + GROUPS]),
                  dot(values, _Weights[at + 2 * GROUPS]), dot(values, _Weights[at + 3 * GROUPS]));
}

float4 FirstGroup(Inputs inputs, float3 normal, uint at)
{
    float4 sum = _Weights[at];
#if !defined(LIGHTKILN_SH)
    sum += normal.x * _Weights[at + GROUPS] + normal.y * _Weights[at + 2 * GROUPS] + normal.z * _Weights[at + 3 * GROUPS];
#endif
#define ADD_INPUT(g) sum += Block(at + INPUTS_AT + 4 * GROUPS * g, inputs.groups[g]);
    EACH_INPUT(ADD_INPUT)
    return max(sum, 0);
}

float4 HiddenGroup(Layer before, uint at)
{
    float4 sum = _Weights[at];
#define ADD_UNITS(g) sum += Block(at + (1 + 4 * g) * GROUPS, before.units[g]);
    EACH_GROUP(ADD_UNITS)
    return max(sum, 0);
}

Layer First(Inputs inputs, float3 normal)
{
    Layer layer;
#define FIND_FIRST(g) layer.units[g] = 0; IF_USED(g) layer.units[g] = FirstGroup(inputs, normal, g);
    EACH_GROUP(FIND_FIRST)
    return layer;
}

Layer Hidden(Layer before, uint at)
{
    Layer layer;
#define FIND_HIDDEN(g) layer.units[g] = 0; IF_USED(g) layer.units[g] = HiddenGroup(before, at + g);
    EACH_GROUP(FIND_HIDDEN)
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
    Inputs inputs;
#define ENCODE(g) inputs.groups[g] = ENCODED(g);
    EACH_INPUT(ENCODE)
    Layer layer = First(inputs, normal);
#if HIDDEN_LAYERS == 3
    layer = Hidden(layer, SECOND_AT);
#endif

    // The last hidden layer is never held whole, which spares registers.
    Outputs sums = { _Weights[OUTPUT_AT], _Weights[OUTPUT_AT + 1], _Weights[OUTPUT_AT + 2] };
#define OUTPUT_LAST(g) IF_USED(g) OutputGroup(sums, g, HiddenGroup(layer, LAST_AT + g));
    EACH_GROUP(OUTPUT_LAST)
#if defined(LIGHTKILN_SH)
    return max(SHIrradiance(sums.red, sums.green, sums.blue, normal), 0);
#else
    const float4 ones = float4(1, 1, 1, 1);
    return exp(min(float3(dot(sums.red, ones), dot(sums.green, ones), dot(sums.blue, ones)), 88));
#endif
}

#endif
