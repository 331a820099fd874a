// One triangle over the whole picture.
out vec2 screenPoint;

void main() {
  screenPoint = vec2(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1);
  gl_Position = vec4(screenPoint, 0, 1);
}
