// The share of a light that passes through glass, multiplied over each pane before its shadow.
#include "material.glsl"

out vec4 outTint;

void main() {
  vec4 colour = surfaceColour();
  outTint = vec4(1.0 - colour.a + colour.rgb * colour.a * transmission, 1);
  gl_FragDepth = storedDepth(exactFromLens(planeNormal()).w);
  if (!isMostlyClear(colour.a)) discard;
}
