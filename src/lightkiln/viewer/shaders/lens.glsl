// Where a picture is drawn from: the camera, a sun or one side of a lamp. See lens.js.
uniform vec3 lensOrigin;
uniform mat3 lensAxes;   // Columns: right, up, forward.
uniform vec4 lensWindow; // Centre and half size of the picture, at a depth of one if in perspective.
uniform vec2 lensDepths; // Nearest and farthest.
uniform bool perspective;

// The ray through a point of the picture, from -1 to 1. It gains one unit of depth a step.
void lensRay(vec2 point, out vec3 start, out vec3 stride) {
  vec2 across = lensWindow.xy + point * lensWindow.zw;
  start = perspective ? vec3(0) : lensAxes * vec3(across, 0);
  stride = lensAxes * vec3(perspective ? across : vec2(0), 1);
}

// Depth is stored as a plain share in a float, which is as exact at a kilometre as at a metre.
float storedDepth(float depth) {
  return depth / lensDepths.y;
}
