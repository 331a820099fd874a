// The depth of the nearest surface that stops a light.
#include "material.glsl"

void main() {
  gl_FragDepth = storedDepth(exactFromLens(planeNormal()).w);
  if (isMostlyClear(alphaMode == 0 ? 1.0 : surfaceColour().a)) discard;
}
