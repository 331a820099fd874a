// What both tracers find along a ray. It is also the DXR payload.
#ifndef LIGHTKILN_BAKE_HIT_INCLUDED
#define LIGHTKILN_BAKE_HIT_INCLUDED

#define MISSED 0xFFFFFFFFu
#define FARTHEST 1e30

struct Hit
{
    uint face;
    float range;
    float2 weights; // Of the second and third corners.
};

Hit NoHit(float range)
{
    Hit hit;
    hit.face = MISSED;
    hit.range = range;
    hit.weights = float2(0, 0);
    return hit;
}

#endif
