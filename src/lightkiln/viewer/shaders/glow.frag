// Adds the glow of surfaces that the camera looks through.
#include "material.glsl"
#include "surfaces.glsl"

uniform float lightScale;

out vec4 outEmitted;

void main() {
  float cover = surfaceColour().a;
  outEmitted = vec4(min(surfaceGlow(cover) * lightScale, BRIGHTEST_HALF), 0);
  gl_FragDepth = storedDepth(exactFromLens(planeNormal()).w);
  if (!isMostlyClear(cover)) discard;
}
