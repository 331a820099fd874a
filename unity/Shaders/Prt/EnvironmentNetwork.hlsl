// The active EnvironmentNetwork's light, for materials.
#ifndef LIGHTKILN_ENVIRONMENT_NETWORK_INCLUDED
#define LIGHTKILN_ENVIRONMENT_NETWORK_INCLUDED

// 3 -> 16 -> 16 -> 3. Each layer is its biases, then a column for each input.
float4 _LightkilnEnvironmentLayers[101];
float4 _LightkilnEnvironmentTurn; // Cosine and sine of the rotation, then exposure; w is 0 without a network.

// The network itself, for a unit normal in the map's axes. The Metal function is generated from it.
float3 LightkilnEnvironmentIrradiance(float3 normal)
{
    float4 second[4];
    [unroll] for (uint i = 0; i < 4; i++) second[i] = _LightkilnEnvironmentLayers[16 + i];
    [unroll] for (uint group = 0; group < 4; group++)
    {
        float4 first = _LightkilnEnvironmentLayers[group];
        [unroll] for (uint axis = 0; axis < 3; axis++) first += normal[axis] * _LightkilnEnvironmentLayers[4 + 4 * axis + group];
        [unroll] for (uint j = 0; j < 16; j++)
            second[j & 3] += max(first[j >> 2], 0) * _LightkilnEnvironmentLayers[20 + 16 * group + j];
    }
    float3 logarithm = _LightkilnEnvironmentLayers[84].rgb;
    [unroll] for (uint k = 0; k < 16; k++) logarithm += max(second[k >> 2][k & 3], 0) * _LightkilnEnvironmentLayers[85 + k].rgb;
    return exp(min(logarithm, 80));
}

// Irradiance over pi, which is what URP calls baked GI; `fallback` while no network is active.
float3 LightkilnEnvironmentAmbient(float3 normal, float3 fallback)
{
    float4 turn = _LightkilnEnvironmentTurn;
    if (turn.w == 0) return fallback;
    // Unity's panoramic sky has its middle at +X and goes on to -Z; a map's, at -Z and on to +X.
    float2 level = float2(turn.x * normal.x + turn.y * normal.z, turn.x * normal.z - turn.y * normal.x);
    float3 n = float3(-level.y, normal.y, -level.x);

    return LightkilnEnvironmentIrradiance(n) * (turn.z / 3.14159265358979);
}

// For Shader Graph's Custom Function node.
void LightkilnEnvironment_float(float3 Normal, float3 Fallback, out float3 Ambient)
{
    Ambient = LightkilnEnvironmentAmbient(normalize(Normal), Fallback);
}

#endif
