// The path tracer of both GPU bakers. The including file first includes BakeScene.hlsl and defines
//     Hit Trace(float3 origin, float3 direction, float nearest, float farthest, bool anyHit)
// Each vertex samples the lights and scatters one ray, combined by the power heuristic.
#include "Light.hlsl"
#include "BakeRandom.hlsl"
#include "BakeLights.hlsl"

StructuredBuffer<float4> _Points; // Position and normal.
RWStructuredBuffer<float4> _Sums; // Four a point: red, green, blue; then the sum, its squares and the paths.
uint _FirstRow;
uint _Rows;
uint _FirstSample;
uint _Samples;
uint _OnSurface;
uint _Bounces;
uint _Direct;
uint _Seed;

// The random dimensions of a vertex. Suns are sampled apart from lamps, or one that never gets
// indoors would take their rays.
#define DRAW_EMITTER 0
#define DRAW_SKY 1
#define DRAW_SUN 2
#define DRAW_LAMP 3
#define DRAW_SCATTER 4
#define DRAW_ROULETTE 5
#define DRAWS 6

#define ROULETTE_THROUGHPUT 0.3
// Bounds a thread's time in dense foliage; what lies beyond counts as dark.
#define MOST_LAYERS 64

struct Gathered
{
    float4 red, green, blue;
    float total;
};

struct Path
{
    float3 origin, normal, throughput;
    bool onSurface;
};

void Gather(inout Gathered sums, float3 direction, float3 light)
{
    float4 basis = _OnSurface != 0 ? float4(1, 0, 0, 0) : SHBasis(direction);
    sums.red += light.r * basis;
    sums.green += light.g * basis;
    sums.blue += light.b * basis;
    sums.total += light.r + light.g + light.b;
}

float Share(float density, float otherDensity)
{
    float ratio = min(otherDensity / density, 1e15);
    return 1 / (1 + ratio * ratio);
}

float Past(float range)
{
    return range * (1 + 1e-5) + 1e-20;
}

float Transmittance(float3 origin, float3 direction, float range, bool isPunctual)
{
    float through = 1, nearest = 0;
    [loop] for (uint layer = 1; through > 0 && nearest < range; layer++)
    {
        Hit hit = Trace(origin, direction, nearest, range, _SeeThrough == 0);
        if (hit.face == MISSED) break;
        if (_SeeThrough == 0 || layer == MOST_LAYERS) through = 0;
        else
        {
            Surface met = SurfaceAt(hit.face, hit.weights, origin);
            through *= 1 - (isPunctual ? met.shadow : met.cover);
        }
        nearest = Past(hit.range);
    }
    return through;
}

// Scatters along `direction`, moves the path to where the ray ends, and returns the light met.
float3 Follow(inout Path path, float3 direction, uint key)
{
    float density = max(ScatterDensity(path.normal, path.onSurface, direction), 1e-12);
    float3 light = float3(0, 0, 0), reflected = float3(0, 0, 0);
    float nearest = 0;
    [loop] for (uint layer = 0; layer < MOST_LAYERS; layer++)
    {
        Hit hit = Trace(path.origin, direction, nearest, FARTHEST, false);
        if (hit.face == MISSED)
        {
            float4 sky = SkyAlong(direction);
            light += sky.rgb * Share(density, sky.a);
            break;
        }
        // A whole unit back along the ray, so that rounding cannot put a near hit on the wrong side.
        Surface surface = SurfaceAt(hit.face, hit.weights, path.origin - direction);
        float nearer = hit.range / (hit.range + 1);
        light += surface.emission * Share(density, surface.emitterDensity * nearer * nearer);
        if (Uniform(key, layer) < surface.cover)
        {
            // Stepping back along the arrival keeps the next ray out of adjoining walls.
            path.origin = surface.position + surface.normal * surface.offset - direction * min(4 * surface.offset, 0.5 * hit.range);
            path.normal = surface.normal;
            reflected = surface.albedo;
            break;
        }
        nearest = Past(hit.range);
    }
    light *= path.throughput;
    path.throughput *= reflected;
    path.onSurface = true;
    return light;
}

void TracePath(inout Gathered sums, Path path, uint pointKey, uint index)
{
    uint key = Mix(pointKey, ~index);
    float3 firstDirection = path.normal;
    [loop] for (uint depth = 0; depth <= _Bounces; depth++)
    {
        uint dimension = depth * DRAWS;
        uint kinds = depth > 0 || _Direct != 0 ? DRAW_SCATTER : DRAW_SUN;
        [loop] for (uint kind = 0; kind < kinds; kind++)
        {
            float2 random = SobolPair(pointKey, index, dimension + kind);
            LightSample found = Darkness();
            if (kind == DRAW_EMITTER && _EmitterCount > 0) found = SampleEmitter(path.origin, random);
            if (kind == DRAW_SKY && _SkyIsSampled != 0) found = SampleSky(random);
            if (kind >= DRAW_SUN)
            {
                uint2 among = kind == DRAW_SUN ? uint2(0, _DirectionalCount) : uint2(_DirectionalCount, _LightCount);
                found = SamplePunctual(among.x, among.y, path.origin, path.normal, path.onSurface, Mix(key, dimension + kind));
            }
            float response = ScatterDensity(path.normal, path.onSurface, found.direction);
            if (response > 0 && Largest(found.light) > 0)
            {
                if (found.density > 0) response *= Share(found.density, response) / found.density;
                response *= Transmittance(path.origin, found.direction, found.range, kind >= DRAW_SUN);
                Gather(sums, depth > 0 ? firstDirection : found.direction, found.light * path.throughput * response);
            }
        }

        float survival = min(Largest(path.throughput) / ROULETTE_THROUGHPUT, 1);
        if (Uniform(key, dimension + DRAW_ROULETTE) >= survival) break;
        path.throughput /= survival;

        float3 direction = Scatter(path.normal, path.onSurface, SobolPair(pointKey, index, dimension + DRAW_SCATTER));
        if (depth == 0) firstDirection = direction;
        float3 light = Follow(path, direction, Mix(key, dimension + DRAW_SCATTER));
        Gather(sums, firstDirection, light);
        if (Largest(path.throughput) <= 0) break;
    }
}

void BakeRow(uint row)
{
    Path path;
    path.origin = _Points[2 * row].xyz;
    path.normal = _Points[2 * row + 1].xyz;
    path.throughput = float3(1, 1, 1);
    path.onSurface = _OnSurface != 0;

    Gathered sums;
    sums.red = sums.green = sums.blue = float4(0, 0, 0, 0);
    float4 moments = float4(0, 0, _Samples, 0);
    uint key = Mix(Mix(_Seed, 0), _FirstRow + row);
    [loop] for (uint index = _FirstSample; index < _FirstSample + _Samples; index++)
    {
        sums.total = 0;
        TracePath(sums, path, key, index);
        moments.xy += float2(sums.total, sums.total * sums.total);
    }
    _Sums[4 * row] = sums.red;
    _Sums[4 * row + 1] = sums.green;
    _Sums[4 * row + 2] = sums.blue;
    _Sums[4 * row + 3] = moments;
}
