// Looking up and sampling the sky, emissive faces and punctual lights.

StructuredBuffer<float> _Cumulative; // Running shares: of emitters, of each sky row's texels, of sky rows.
StructuredBuffer<uint> _Emitters;
StructuredBuffer<float4> _Sky;       // Radiance, and the density of SampleSky.
StructuredBuffer<float4> _Lights;    // Intensity, range; position, cone scale; direction, cone bias.
uint _EmitterCount;
uint _SkyCumulative;
uint _SkyWidth;
uint _SkyHeight;
uint _SkyIsSampled;
uint _LightCount;
uint _DirectionalCount;              // These come first.

#define JUST_SHORT (1 - 1e-5)

struct LightSample
{
    float3 direction;
    float range;   // How far a shadow ray must go.
    float3 light;
    float density; // By solid angle; 0 for a point source.
};

LightSample Darkness()
{
    LightSample none;
    none.direction = float3(0, 1, 0);
    none.range = FARTHEST;
    none.light = float3(0, 0, 0);
    none.density = 0;
    return none;
}

// The interval that holds `random`, which is stretched over it to keep its stratification.
uint Pick(uint first, uint count, inout float random)
{
    uint low = first, high = first + count;
    [loop] while (high - low > 1)
    {
        uint middle = (low + high) >> 1;
        if (_Cumulative[middle] <= random) low = middle;
        else high = middle;
    }
    random = saturate((random - _Cumulative[low]) / max(_Cumulative[high] - _Cumulative[low], 1e-30));
    return low - first;
}

float4 SkyAlong(float3 direction)
{
    float u = atan2(direction.x, 1e-20 - direction.z) / (2 * LIGHTKILN_PI) + 0.5;
    float v = acos(clamp(direction.y, -1, 1)) / LIGHTKILN_PI;
    uint2 size = uint2(_SkyWidth, _SkyHeight);
    uint2 texel = min((uint2)(saturate(float2(u, v)) * (float2)size), size - 1);
    return _Sky[texel.y * _SkyWidth + texel.x];
}

LightSample SampleSky(float2 random)
{
    float down = random.x, across = random.y;
    uint row = Pick(_SkyCumulative + _SkyHeight * (_SkyWidth + 1), _SkyHeight, down);
    uint column = Pick(_SkyCumulative + row * (_SkyWidth + 1), _SkyWidth, across);
    float2 edges = cos(LIGHTKILN_PI * float2(row, row + 1) / (float)_SkyHeight);
    float y = lerp(edges.x, edges.y, down);
    float radius = sqrt(saturate(1 - y * y));
    float angle = 2 * LIGHTKILN_PI * (((float)column + across) / (float)_SkyWidth - 0.5);
    float4 texel = _Sky[row * _SkyWidth + column];

    LightSample found = Darkness();
    found.direction = float3(radius * sin(angle), y, -radius * cos(angle));
    found.light = texel.rgb;
    found.density = texel.a;
    return found;
}

LightSample SampleEmitter(float3 origin, float2 random)
{
    float along = random.x;
    uint face = _Emitters[Pick(0, _EmitterCount, along)];
    Surface surface = SurfaceAt(face, sqrt(along) * float2(1 - random.y, random.y), origin);
    float3 toward = surface.position + surface.normal * surface.offset - origin;

    LightSample found = Darkness();
    if (surface.emitterDensity > 0 && length(toward) > 0)
    {
        found.direction = normalize(toward);
        found.range = length(toward) * JUST_SHORT;
        found.light = surface.emission;
        found.density = surface.emitterDensity;
    }
    return found;
}

// Unshadowed, head-on irradiance, with glTF's cone and range falloff, as the embedded tracer has it.
LightSample Punctual(uint index, float3 origin)
{
    float4 intensity = _Lights[3 * index], place = _Lights[3 * index + 1], aim = _Lights[3 * index + 2];
    LightSample found = Darkness();
    found.direction = -aim.xyz;
    found.light = intensity.rgb;
    if (index >= _DirectionalCount)
    {
        float range = max(length(place.xyz - origin), 1e-6);
        found.direction = (place.xyz - origin) / range;
        found.range = range * JUST_SHORT;
        float cone = saturate(aim.w - dot(aim.xyz, found.direction) * place.w);
        float reach = intensity.w > 0 ? range / intensity.w : 0;
        found.light *= cone * cone / (range * range) * saturate(1 - reach * reach * reach * reach);
    }
    return found;
}

// One of a range of lights, chosen by its unshadowed effect and weighted to stand for them all.
LightSample SamplePunctual(uint first, uint stop, float3 origin, float3 normal, bool onSurface, uint key)
{
    LightSample chosen = Darkness();
    float total = 0, chosenEffect = 0;
    [loop] for (uint index = first; index < stop; index++)
    {
        LightSample candidate = Punctual(index, origin);
        float effect = Largest(candidate.light) * ScatterDensity(normal, onSurface, candidate.direction);
        total += effect;
        if (Uniform(key, index) * total < effect)
        {
            chosen = candidate;
            chosenEffect = effect;
        }
    }
    chosen.light *= total / max(chosenEffect, 1e-30);
    return chosen;
}
