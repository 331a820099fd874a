// Irradiance from an environment map's network. Slang generates this from EnvironmentNetwork.hlsl.
#ifndef LIGHTKILN_ENVIRONMENT_NETWORK_METAL
#define LIGHTKILN_ENVIRONMENT_NETWORK_METAL
#include <metal_stdlib>
#include <metal_math>
#include <metal_texture>
using namespace metal;
struct LightkilnEnvironment
{
    array<float4, int(101)> rows;
};

inline float3 LightkilnEnvironmentIrradiance(LightkilnEnvironment constant* network_0, float3 normal_0)
{
    uint axis_0;
    array<float4, int(4)> second_0;
    uint i_0 = 0U;
    for(;;)
    {
        if(i_0 < 4U)
        {
        }
        else
        {
            break;
        }
        second_0[i_0] = network_0->rows[16U + i_0];
        i_0 = i_0 + 1U;
    }
    uint group_0 = 0U;
    for(;;)
    {
        if(group_0 < 4U)
        {
        }
        else
        {
            break;
        }
        axis_0 = 0U;
        float4 first_0 = network_0->rows[group_0];
        for(;;)
        {
            if(axis_0 < 3U)
            {
            }
            else
            {
                break;
            }
            float4 first_1 = first_0 + float4(normal_0[axis_0])  * network_0->rows[4U + 4U * axis_0 + group_0];
            axis_0 = axis_0 + 1U;
            first_0 = first_1;
        }
        uint j_0 = 0U;
        for(;;)
        {
            if(j_0 < 16U)
            {
            }
            else
            {
                break;
            }
            second_0[j_0 & 3U] = second_0[j_0 & 3U] + float4(max(first_0[j_0 >> 2U], 0.0))  * network_0->rows[20U + 16U * group_0 + j_0];
            j_0 = j_0 + 1U;
        }
        group_0 = group_0 + 1U;
    }
    float3 _S1 = network_0->rows[int(84)].xyz;
    axis_0 = 0U;
    float3 logarithm_0 = _S1;
    for(;;)
    {
        if(axis_0 < 16U)
        {
        }
        else
        {
            break;
        }
        float3 logarithm_1 = logarithm_0 + float3(max(second_0[axis_0 >> 2U][axis_0 & 3U], 0.0))  * network_0->rows[85U + axis_0].xyz;
        axis_0 = axis_0 + 1U;
        logarithm_0 = logarithm_1;
    }
    return exp(min(logarithm_0, float3(int3(int(80)) )));
}

#endif
