// One network on the graphics device, with a shader compiled for its shape.
/** @import { Encoding, Texture, Uniforms, Vector, Weights } from "./types.js" */
import { readRows } from "./blobs.js";
import { dataTexture, finished, GL, newFramebuffer, newTexture, readPixels } from "./gpu.js";
import { chooseStores, layersSource, matrixLength } from "./network-layers.js";
import { Program } from "./program.js";
import { subtract } from "./vector.js";

/** @typedef {{ defines: Record<string, number>, uniforms: Uniforms }} Inputs */

const POINTS_A_ROW = 256;

export class Network {
  #gl;
  #program;
  #uniforms;
  #blocks;

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Record<string, string>} shaders
   * @param {Weights} weights
   * @returns {Promise<Network>}
   */
  static async load(gl, shaders, weights) {
    const parameters = new Float32Array(await readRows(weights.parameters));
    const network = new Network(
      gl,
      shaders,
      weights,
      parameters,
      await loadEncoding(gl, weights.encoding),
    );
    // Drivers finish compiling at the first draw, which would count as a slow frame.
    await network.query([[0, 0, 0]], [[0, 1, 0]]);
    return network;
  }

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Record<string, string>} shaders
   * @param {Weights} weights
   * @param {Float32Array} parameters
   * @param {Inputs} encoding
   */
  constructor(gl, shaders, { layers, mode, box }, parameters, encoding) {
    this.#gl = gl;
    const stores = chooseStores(gl, layers);
    const width = squareWidth(parameters.length / 4);
    const sources = { ...shaders, layers: layersSource(layers, stores, parameters) };
    this.#program = new Program(gl, sources, "screen.vert", "network.frag", {
      ...encoding.defines,
      SH: Number(mode === "sh"),
      WIDEST: Math.max(...layers.flatMap((layer) => [layer.inputs, layer.outputs])),
      PARAMETERS_WIDTH: width,
    });
    this.#uniforms = {
      ...encoding.uniforms,
      parameters: dataTexture(gl, parameters, 4, width),
      boxLow: box.low,
      boxSize: subtract(box.high, box.low),
    };
    const inBlocks = layers.filter((_, index) => typeof stores[index] === "number");
    this.#blocks = inBlocks.map((layer, number) => {
      const { handle } = this.#program;
      gl.uniformBlockBinding(handle, gl.getUniformBlockIndex(handle, `Matrix${number}`), number);
      const buffer = gl.createBuffer();
      gl.bindBuffer(GL.UNIFORM_BUFFER, buffer);
      const first = 4 * (layer.start + layer.outputs);
      gl.bufferData(GL.UNIFORM_BUFFER, parameters, GL.STATIC_DRAW, first, 4 * matrixLength(layer));
      return buffer;
    });
  }

  /**
   * Fills the viewport with the irradiance on these surfaces.
   * @param {{ positions: Texture, normals: Texture }} surfaces
   */
  shade({ positions, normals }) {
    for (const [number, buffer] of this.#blocks.entries()) {
      this.#gl.bindBufferBase(GL.UNIFORM_BUFFER, number, buffer);
    }
    this.#program.fill({ ...this.#uniforms, positions, normals });
  }

  /**
   * The irradiance at any points, from the shader that lights the picture.
   * @param {Vector[]} points
   * @param {Vector[]} facings
   * @returns {Promise<number[][]>}
   */
  async query(points, facings) {
    const gl = this.#gl;
    const width = Math.min(points.length, POINTS_A_ROW);
    const size = [width, Math.ceil(points.length / width)];
    const [positions, normals] = [points, facings].map((rows) =>
      dataTexture(gl, new Float32Array(rows.flatMap((row) => [...row, 1])), 4, width),
    );
    const result = newTexture(gl, GL.RGBA32F, size);
    const framebuffer = newFramebuffer(gl, [result]);
    gl.viewport(0, 0, size[0], size[1]);
    this.shade({ positions, normals });
    await finished(gl);
    const pixels = await readPixels(gl, result, size);
    gl.deleteFramebuffer(framebuffer);
    for (const texture of [positions, normals, result]) gl.deleteTexture(texture.handle);
    return points.map((_, index) => [...pixels.subarray(4 * index, 4 * index + 3)]);
  }
}

/**
 * A power of two, so that the shader divides by shifting.
 * @type {(texels: number) => number}
 */
const squareWidth = (texels) => 2 ** Math.ceil(Math.log2(texels) / 2);

/**
 * @param {WebGL2RenderingContext} gl
 * @param {Encoding} encoding
 * @returns {Promise<Inputs>}
 */
async function loadEncoding(gl, encoding) {
  if (encoding.kind === "frequency") {
    const defines = {
      FREQUENCY: 1,
      OCTAVES: encoding.octaves,
      IDENTITY: Number(encoding.identity),
    };
    return { defines, uniforms: {} };
  }
  const halves = new Uint16Array(await readRows(encoding.table));
  const channels = [4, 2].find((count) => encoding.features % count === 0) ?? 1;
  const width = squareWidth(halves.length / channels);
  const table = dataTexture(gl, halves, channels, width);
  const defines = { FEATURES: encoding.features, CHANNELS: channels, TABLE_WIDTH: width };
  if (encoding.kind === "triplane") {
    return {
      defines: { ...defines, TRIPLANE: 1, RESOLUTION: encoding.resolution },
      uniforms: { table },
    };
  }
  let end = 0;
  const levelShapes = encoding.levels.flatMap(({ resolution, entries, dense }) => {
    end += entries;
    return [resolution, entries, end - entries, Number(dense)];
  });
  return {
    defines: { ...defines, HASH: 1, LEVELS: encoding.levels.length },
    uniforms: { table, levelShapes, levelScales: encoding.levels.map((level) => level.scale) },
  };
}
