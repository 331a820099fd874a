Texture2D<float4> _LightkilnIrradiance;
Texture2D<float4> _LightkilnCorrection;

float4 FullScreen(uint id : SV_VertexID) : SV_POSITION
{
    return float4(id == 1 ? 3 : -1, id == 2 ? 3 : -1, 0.5, 1);
}

float4 Gain(float4 position : SV_POSITION) : SV_Target
{
    return max(_LightkilnCorrection[(uint2)position.xy], 0);
}

float4 Loss(float4 position : SV_POSITION) : SV_Target
{
    return max(-_LightkilnCorrection[(uint2)position.xy], 0);
}

// Debug views. A negative channel shows its size in stripes.
float4 Show(float4 position : SV_POSITION) : SV_Target
{
    uint2 pixel = (uint2)position.xy;
    float4 value = _LightkilnIrradiance[pixel];
    return ((pixel.x + pixel.y) & 4) != 0 ? abs(value) : max(value, 0);
}
