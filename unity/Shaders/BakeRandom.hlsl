// Random numbers as pure functions of point, sample and dimension, so that slicing cannot matter.
// Pairs are Owen-scrambled Sobol points, after Burley, "Practical Hash-based Owen Scrambling".

uint Mix(uint key, uint value)
{
    uint bits = key ^ (value * 0x9E3779B9u + 0x7F4A7C15u);
    bits = (bits ^ (bits >> 16)) * 0x7FEB352Du;
    bits = (bits ^ (bits >> 15)) * 0x846CA68Bu;
    return bits ^ (bits >> 16);
}

float ToUnit(uint bits)
{
    return (float)(bits >> 8) / 16777216.0;
}

float Uniform(uint key, uint value)
{
    return ToUnit(Mix(key, value));
}

// Each bit is flipped by a hash of the bits below it, then the order is reversed.
uint Scramble(uint bits, uint key)
{
    bits ^= bits * 0x3D20ADEAu;
    bits = (bits + key) * ((key >> 16) | 1);
    bits ^= bits * 0x05526C56u;
    bits ^= bits * 0x53A22864u;
    return reversebits(bits);
}

float2 SobolPair(uint pointKey, uint index, uint dimension)
{
    uint key = Mix(pointKey, dimension);
    uint first = Scramble(reversebits(index), key);
    // The second Sobol dimension multiplies by Pascal's triangle modulo two.
    uint second = first ^ (first >> 16);
    second ^= (second & 0xFF00FF00u) >> 8;
    second ^= (second & 0xF0F0F0F0u) >> 4;
    second ^= (second & 0xCCCCCCCCu) >> 2;
    second ^= (second & 0xAAAAAAAAu) >> 1;
    return float2(ToUnit(Scramble(first, Mix(key, 1))), ToUnit(Scramble(second, Mix(key, 2))));
}

// Cosine-distributed about the normal on a surface, else uniform.
float3 Scatter(float3 n, bool onSurface, float2 random)
{
    float height = onSurface ? sqrt(1 - random.x) : 1 - 2 * random.x;
    float angle = 2 * LIGHTKILN_PI * random.y;
    float2 across = sqrt(saturate(1 - height * height)) * float2(cos(angle), sin(angle));
    float3 tangent = normalize(cross(n, abs(n.x) < 0.5 ? float3(1, 0, 0) : float3(0, 1, 0)));
    return across.x * tangent + across.y * cross(n, tangent) + height * n;
}

float ScatterDensity(float3 normal, bool onSurface, float3 direction)
{
    return (onSurface ? max(dot(normal, direction), 0) : 0.25) / LIGHTKILN_PI;
}
