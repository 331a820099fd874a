// What is stored of the surface in each pixel, for the passes that light it.
const float BRIGHTEST_HALF = 60000.0;

// A face's normal as one whole number from 1 up; 0 stands for the sky.
float packFace(vec3 normal) {
  return 1.0 + dot(round(normal * 63.0) + 63.0, vec3(1, 128, 16384));
}

vec3 unpackFace(float number) {
  return normalize(vec3((ivec3(number - 1.0) >> ivec3(0, 7, 14)) & 127) - 63.0);
}
