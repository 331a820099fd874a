// Layers of depth as lights see it, and of the tint that glass gives them.
/** @import { Meshes } from "./meshes.js" */
/** @import { Content, Lens } from "./types.js" */
import { GL, newFramebuffer, newTexture } from "./gpu.js";
import { isGlass } from "./materials.js";
import { Program } from "./program.js";

export class ShadowMaps {
  #gl;
  #meshes;
  #layers;
  #shadow;
  #tint;

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Content} content
   * @param {Meshes} meshes
   * @param {number} size
   * @param {number} count
   */
  constructor(gl, content, meshes, size, count) {
    this.#gl = gl;
    this.#meshes = meshes;
    this.depths = newTexture(gl, GL.DEPTH_COMPONENT32F, [size, size, count], GL.LINEAR);
    gl.texParameteri(GL.TEXTURE_2D_ARRAY, GL.TEXTURE_COMPARE_MODE, GL.COMPARE_REF_TO_TEXTURE);
    const hasGlass = content.materials.some(isGlass);
    this.tints = newTexture(gl, GL.RGBA8, hasGlass ? [size, size, count] : [1, 1, 1], GL.LINEAR);
    if (!hasGlass) {
      const white = new Uint8Array(4).fill(255);
      gl.texSubImage3D(GL.TEXTURE_2D_ARRAY, 0, 0, 0, 0, 1, 1, 1, GL.RGBA, GL.UNSIGNED_BYTE, white);
    }
    this.#layers = Array.from({ length: count }, (_, layer) => ({
      depth: newFramebuffer(gl, [], this.depths, layer),
      tint: hasGlass ? newFramebuffer(gl, [this.tints], this.depths, layer) : null,
    }));
    this.#shadow = new Program(gl, content.shaders, "mesh.vert", "shadow.frag");
    this.#tint = hasGlass ? new Program(gl, content.shaders, "mesh.vert", "tint.frag") : null;
  }

  /**
   * @param {Lens} lens
   * @param {number} layer
   * @param {number[]} tile Its corner and its side, in texels.
   */
  draw(lens, layer, [x, y, side]) {
    const gl = this.#gl;
    gl.viewport(x, y, side, side);
    gl.scissor(x, y, side, side);
    gl.enable(GL.SCISSOR_TEST);
    gl.enable(GL.DEPTH_TEST);
    gl.bindFramebuffer(GL.FRAMEBUFFER, this.#layers[layer].depth);
    gl.clear(GL.DEPTH_BUFFER_BIT);
    this.#meshes.draw(this.#shadow, lens, {}, (chunk) => chunk.castsShadow);
    if (this.#tint) {
      gl.bindFramebuffer(GL.FRAMEBUFFER, this.#layers[layer].tint);
      gl.clearBufferfv(GL.COLOR, 0, [1, 1, 1, 1]);
      gl.depthMask(false);
      gl.enable(GL.BLEND);
      gl.blendFunc(GL.DST_COLOR, GL.ZERO);
      this.#meshes.draw(
        this.#tint,
        lens,
        {},
        (chunk, material) => chunk.castsShadow && isGlass(material),
      );
      gl.disable(GL.BLEND);
      gl.depthMask(true);
    }
    gl.disable(GL.DEPTH_TEST);
    gl.disable(GL.SCISSOR_TEST);
  }
}
