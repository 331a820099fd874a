// Compiling shaders, and setting their uniforms by name.
/** @import { Texture, Uniforms } from "./types.js" */
import { GL } from "./gpu.js";

const PREAMBLE = `#version 300 es
precision highp float;
precision highp int;
precision highp sampler2D;
precision highp sampler2DArray;
precision highp sampler2DArrayShadow;
const float PI = ${Math.PI};
`;

/** @type {(sources: Record<string, string>, name: string) => string} */
const expand = (sources, name) =>
  sources[name].replace(/^#include "(.+)"$/gm, (_, included) => expand(sources, included));

export class Program {
  #gl;
  /** @type {Map<string, (value: Uniforms[string]) => void>} */
  #setters = new Map();

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Record<string, string>} sources
   * @param {string} vertex
   * @param {string} fragment
   * @param {Record<string, number>} defines
   */
  constructor(gl, sources, vertex, fragment, defines = {}) {
    this.#gl = gl;
    this.handle = gl.createProgram();
    const head = Object.entries(defines).map(([name, value]) => `#define ${name} ${value}\n`);
    const shaders = [vertex, fragment].map((name) => {
      const shader = gl.createShader(name === vertex ? GL.VERTEX_SHADER : GL.FRAGMENT_SHADER);
      if (!shader) throw new Error("The graphics device stopped answering. Reload the page.");
      gl.shaderSource(shader, PREAMBLE + head.join("") + expand(sources, name));
      gl.compileShader(shader);
      gl.attachShader(this.handle, shader);
      return shader;
    });
    gl.linkProgram(this.handle);
    if (!gl.getProgramParameter(this.handle, GL.LINK_STATUS)) {
      const logs = [
        ...shaders.map((s) => gl.getShaderInfoLog(s)),
        gl.getProgramInfoLog(this.handle),
      ];
      throw new Error(`This device cannot compile the shader ${fragment}: ${logs.join(" ")}`);
    }
    for (let index = gl.getProgramParameter(this.handle, GL.ACTIVE_UNIFORMS); index--; ) {
      const uniform = gl.getActiveUniform(this.handle, index);
      const place = uniform && gl.getUniformLocation(this.handle, uniform.name);
      if (place)
        this.#setters.set(uniform.name.replace("[0]", ""), this.#setter(uniform.type, place));
    }
  }

  #textureUnits = 0;

  /**
   * @param {number} type
   * @param {WebGLUniformLocation} place
   * @returns {(value: Uniforms[string]) => void}
   */
  #setter(type, place) {
    const gl = this.#gl;
    /** @type {Record<number, (values: number[]) => void>} */
    const numeric = {
      [GL.FLOAT]: (values) => gl.uniform1fv(place, values),
      [GL.FLOAT_VEC2]: (values) => gl.uniform2fv(place, values),
      [GL.FLOAT_VEC3]: (values) => gl.uniform3fv(place, values),
      [GL.FLOAT_VEC4]: (values) => gl.uniform4fv(place, values),
      [GL.FLOAT_MAT3]: (values) => gl.uniformMatrix3fv(place, false, values),
      [GL.INT]: (values) => gl.uniform1iv(place, values),
      [GL.BOOL]: (values) => gl.uniform1iv(place, values),
      [GL.BOOL_VEC2]: (values) => gl.uniform2iv(place, values),
      [GL.UNSIGNED_INT_VEC4]: (values) => gl.uniform4uiv(place, values),
    };
    if (numeric[type])
      return (value) => numeric[type](Array.isArray(value) ? value : [Number(value)]);
    const unit = this.#textureUnits++;
    return (value) => {
      const { target, handle } = /** @type {Texture} */ (value);
      gl.activeTexture(GL.TEXTURE0 + unit);
      gl.bindTexture(target, handle);
      gl.uniform1i(place, unit);
    };
  }

  /**
   * Names that the shaders do not use are skipped.
   * @param {Uniforms} uniforms
   */
  use(uniforms) {
    this.#gl.useProgram(this.handle);
    for (const [name, value] of Object.entries(uniforms)) this.#setters.get(name)?.(value);
  }

  /**
   * For a program made with screen.vert: runs it on every pixel of the viewport.
   * @param {Uniforms} uniforms
   */
  fill(uniforms) {
    this.use(uniforms);
    this.#gl.bindVertexArray(null);
    this.#gl.drawArrays(GL.TRIANGLES, 0, 3);
  }
}
