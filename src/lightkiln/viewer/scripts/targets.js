// The textures that one picture is drawn through. A smaller picture uses their lower left corner.
/** @import { Sample, Texture, Vector } from "./types.js" */
import { GL, newFramebuffer, newTexture, readPixels } from "./gpu.js";

export class Targets {
  #gl;
  /** @type {Texture[]} */
  #textures = [];

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {number[]} size
   */
  constructor(gl, size) {
    this.#gl = gl;
    this.size = size;
    /** @type {(format: number, filter?: number) => Texture} */
    const made = (format, filter) => {
      const texture = newTexture(gl, format, size, filter);
      this.#textures.push(texture);
      return texture;
    };
    const depth = made(GL.DEPTH_COMPONENT32F);
    const light = () => made(GL.RGBA16F, GL.LINEAR);
    this.surfaces = {
      positions: made(GL.RGBA32F),
      normals: made(GL.RGBA16F),
      albedos: made(GL.RGBA16F),
      emitted: made(GL.RGBA16F),
    };
    this.irradiance = { direct: made(GL.RGBA32F), left: made(GL.RGBA32F), right: made(GL.RGBA32F) };
    this.radiance = { emitted: light(), direct: light(), left: light(), right: light() };
    this.framebuffers = {
      surfaces: newFramebuffer(gl, Object.values(this.surfaces), depth),
      glow: newFramebuffer(gl, [this.surfaces.emitted], depth),
      direct: newFramebuffer(gl, [this.irradiance.direct]),
      left: newFramebuffer(gl, [this.irradiance.left]),
      right: newFramebuffer(gl, [this.irradiance.right]),
      radiance: newFramebuffer(gl, Object.values(this.radiance)),
    };
  }

  /**
   * What each pixel holds; null for the sky.
   * @param {boolean} hasRight Whether a second network was drawn.
   * @returns {Promise<(Sample | null)[]>}
   */
  async read(hasRight) {
    const { positions, normals, albedos } = this.surfaces;
    const { direct, left, right } = this.irradiance;
    const textures = [positions, normals, albedos, direct, left, hasRight ? right : left];
    const pictures = await Promise.all(
      textures.map((texture) => readPixels(this.#gl, texture, this.size)),
    );
    return Array.from({ length: this.size[0] * this.size[1] }, (_, pixel) => {
      const at = 4 * pixel;
      const [position, normal, albedo, direct, left, right] = pictures.map(
        (picture) => /** @type {Vector} */ ([...picture.subarray(at, at + 3)]),
      );
      const onSphere = pictures[1][at + 3] > 0;
      return pictures[0][at + 3]
        ? { position, normal, albedo, onSphere, direct, left, right }
        : null;
    });
  }

  dispose() {
    for (const framebuffer of Object.values(this.framebuffers))
      this.#gl.deleteFramebuffer(framebuffer);
    for (const texture of this.#textures) this.#gl.deleteTexture(texture.handle);
  }
}
