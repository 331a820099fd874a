// The scene's triangles on the graphics device, and drawing those that a lens can see.
/** @import { Program } from "./program.js" */
/** @import { Chunk, Content, Lens, Material, Mesh, Uniforms } from "./types.js" */
import { readRows } from "./blobs.js";
import { GL } from "./gpu.js";
import { lensUniforms, mayShow } from "./lens.js";
import { loadMaterials } from "./materials.js";

// In the order of their locations in shaders/mesh.vert, with the value that stands in for each.
const ATTRIBUTES = {
  position: [0, 0, 0],
  normal: [0, 0, 0, 0],
  colour: [1, 1, 1, 1],
  baseUv: [0, 0],
  emissionUv: [0, 0],
  normalUv: [0, 0],
};
const PLACEMENT_LOCATION = 6;

export class Meshes {
  #gl;
  #content;
  /** @type {WebGLVertexArrayObject[]} */
  #arrays = [];
  /** @type {Uniforms[]} */
  #materials = [];

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Content} content
   */
  constructor(gl, content) {
    this.#gl = gl;
    this.#content = content;
  }

  async load() {
    this.#materials = await loadMaterials(this.#gl, this.#content);
    for (const mesh of this.#content.meshes) this.#arrays.push(await upload(this.#gl, mesh));
  }

  /**
   * @param {Program} program
   * @param {Lens} lens
   * @param {Uniforms} uniforms
   * @param {(chunk: Chunk, material: Material) => boolean} isWanted
   */
  draw(program, lens, uniforms, isWanted = () => true) {
    const gl = this.#gl;
    const inView = mayShow(lens);
    program.use({
      ...lensUniforms(lens),
      ...uniforms,
      viewport: [...gl.getParameter(GL.VIEWPORT)],
    });
    let current = -1;
    for (const [index, { chunks, copies }] of this.#content.meshes.entries()) {
      for (const chunk of chunks) {
        if (!isWanted(chunk, this.#content.materials[chunk.material]) || !inView(chunk.box))
          continue;
        if (chunk.material !== current) program.use(this.#materials[chunk.material]);
        current = chunk.material;
        gl.bindVertexArray(this.#arrays[index]);
        gl.drawElementsInstanced(
          GL.TRIANGLES,
          chunk.count,
          GL.UNSIGNED_INT,
          4 * chunk.first,
          copies,
        );
      }
    }
  }
}

/** @type {(gl: WebGL2RenderingContext, mesh: Mesh) => Promise<WebGLVertexArrayObject>} */
const upload = async (gl, mesh) => {
  /** @type {(target: number, data: BufferSource) => void} */
  const store = (target, data) => {
    gl.bindBuffer(target, gl.createBuffer());
    gl.bufferData(target, data, GL.STATIC_DRAW);
  };
  const array = gl.createVertexArray();
  gl.bindVertexArray(array);
  for (const [location, [name, absent]] of Object.entries(ATTRIBUTES).entries()) {
    gl.vertexAttrib4fv(location, [...absent, 0, 0]);
    const rows = mesh.attributes[name];
    if (!rows) continue;
    store(GL.ARRAY_BUFFER, await readRows(rows));
    const isShort = name === "normal";
    gl.vertexAttribPointer(location, absent.length, isShort ? GL.SHORT : GL.FLOAT, isShort, 0, 0);
    gl.enableVertexAttribArray(location);
  }
  store(GL.ARRAY_BUFFER, await readRows(mesh.matrices));
  for (let row = 0; row < 3; row++) {
    gl.vertexAttribPointer(
      PLACEMENT_LOCATION + row,
      4,
      GL.FLOAT,
      false,
      mesh.matrices.stride,
      16 * row,
    );
    gl.vertexAttribDivisor(PLACEMENT_LOCATION + row, 1);
    gl.enableVertexAttribArray(PLACEMENT_LOCATION + row);
  }
  const indices = new Int32Array(await readRows(mesh.indexSteps));
  for (let index = 1; index < indices.length; index++) indices[index] += indices[index - 1];
  store(GL.ELEMENT_ARRAY_BUFFER, indices);
  return array;
};
