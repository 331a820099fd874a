#include "BakeHit.hlsl"

[shader("closesthit")]
void ClosestHit(inout Hit hit : SV_RayPayload, BuiltInTriangleIntersectionAttributes attributes : SV_IntersectionAttributes)
{
    hit.face = PrimitiveIndex();
    hit.range = RayTCurrent();
    hit.weights = attributes.barycentrics;
}
