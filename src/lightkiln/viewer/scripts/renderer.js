// The passes that draw the scene: its surfaces first, and then the irradiance on them.
/** @import { Content, Lens, Sample, Staging, Uniforms } from "./types.js" */
import { readRows } from "./blobs.js";
import { dataTexture, finished, GL } from "./gpu.js";
import { prepareLamps } from "./lamps.js";
import { lensUniforms } from "./lens.js";
import { isGlass } from "./materials.js";
import { Meshes } from "./meshes.js";
import { Network } from "./network.js";
import { Program } from "./program.js";
import { Suns } from "./suns.js";
import { Targets } from "./targets.js";

/** @type {(content: Content) => number} */
export const sphereRadius = (content) => 0.14 * content.playerHeight;

export class Renderer {
  #content;
  #meshes;
  #suns;
  #lighting;
  #programs;
  /** @type {Promise<Network>[]} */
  #loading = [];
  /** @type {Network[]} */
  #networks = [];

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Content} content
   * @param {(message: string) => void} report
   * @returns {Promise<Renderer>}
   */
  static async load(gl, content, report) {
    const meshes = new Meshes(gl, content);
    await meshes.load();
    const lamps = content.lamps.length ? await prepareLamps(gl, content, meshes, report) : null;
    const texels = new Uint16Array(await readRows(content.sky.texels));
    const sky = dataTexture(gl, texels, 3, content.sky.width, GL.LINEAR);
    gl.texParameteri(GL.TEXTURE_2D, GL.TEXTURE_WRAP_S, GL.REPEAT);
    return new Renderer(gl, content, meshes, { ...lamps?.uniforms, sky }, { ...lamps?.defines });
  }

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Content} content
   * @param {Meshes} meshes
   * @param {Uniforms} lighting
   * @param {Record<string, number>} lampDefines
   */
  constructor(gl, content, meshes, lighting, lampDefines) {
    this.gl = gl;
    this.#content = content;
    this.#meshes = meshes;
    this.#lighting = lighting;
    this.#suns = content.suns.length ? new Suns(gl, content, meshes) : null;
    const defines = { SUNS: 0, LAMPS: 0, ...this.#suns?.defines, ...lampDefines };
    this.#programs = {
      backdrop: new Program(gl, content.shaders, "screen.vert", "backdrop.frag"),
      surface: new Program(gl, content.shaders, "mesh.vert", "surface.frag"),
      glow: new Program(gl, content.shaders, "mesh.vert", "glow.frag"),
      direct: new Program(gl, content.shaders, "screen.vert", "direct.frag", defines),
    };
  }

  /**
   * Loaded when it is first asked for. It must be, before a picture is drawn with it.
   * @param {number} number
   * @returns {Promise<Network>}
   */
  async network(number) {
    const { shaders, networks } = this.#content;
    this.#loading[number] ??= Network.load(this.gl, shaders, networks[number]);
    this.#networks[number] = await this.#loading[number];
    return this.#networks[number];
  }

  /**
   * Brings the suns' finest shadows to where the camera is.
   * @param {Lens} eye
   */
  async follow(eye) {
    if (this.#suns?.follow(eye)) await finished(this.gl);
  }

  /**
   * @param {Targets} targets
   * @param {number[]} size
   * @param {Lens} lens
   * @param {Staging} staging
   * @param {{ lightScale: number, textureBias: number }} uniforms
   */
  drawSurfaces(targets, [width, height], lens, staging, uniforms) {
    const { gl } = this;
    gl.bindFramebuffer(GL.FRAMEBUFFER, targets.framebuffers.surfaces);
    gl.viewport(0, 0, width, height);
    gl.enable(GL.DEPTH_TEST);
    gl.depthFunc(GL.ALWAYS);
    this.#programs.backdrop.fill({
      ...this.#lighting,
      ...lensUniforms(lens),
      skyScale: this.#content.sky.scale * uniforms.lightScale,
      sphere: staging.sphere ? [...staging.sphere, sphereRadius(this.#content)] : [0, 0, 0, 0],
    });
    gl.depthFunc(GL.LESS);
    this.#meshes.draw(this.#programs.surface, lens, uniforms);

    gl.bindFramebuffer(GL.FRAMEBUFFER, targets.framebuffers.glow);
    gl.depthMask(false);
    gl.enable(GL.BLEND);
    gl.blendFunc(GL.ONE, GL.ONE);
    this.#meshes.draw(
      this.#programs.glow,
      lens,
      uniforms,
      (_, m) => isGlass(m) && m.emission.some(Boolean),
    );
    gl.disable(GL.BLEND);
    gl.depthMask(true);
    gl.disable(GL.DEPTH_TEST);
  }

  /**
   * @param {Targets} targets
   * @param {number[]} area Its corner and its size, in pixels.
   * @param {Staging} staging
   */
  drawIrradiance({ framebuffers, surfaces }, [x, y, width, height], { left, right }) {
    const { gl } = this;
    gl.viewport(x, y, width, height);
    gl.bindFramebuffer(GL.FRAMEBUFFER, framebuffers.direct);
    this.#programs.direct.fill({ ...this.#lighting, ...this.#suns?.uniforms, ...surfaces });
    gl.bindFramebuffer(GL.FRAMEBUFFER, framebuffers.left);
    this.#networks[left].shade(surfaces);
    if (right === left) return;
    gl.bindFramebuffer(GL.FRAMEBUFFER, framebuffers.right);
    this.#networks[right].shade(surfaces);
  }

  /**
   * Draws a small picture apart from the one on the screen, and reads it back.
   * @param {Lens} lens
   * @param {number[]} size
   * @param {Staging} staging
   * @returns {Promise<(Sample | null)[]>}
   */
  async sample(lens, size, staging) {
    await Promise.all([this.network(staging.left), this.network(staging.right)]);
    const targets = new Targets(this.gl, size);
    this.drawSurfaces(targets, size, lens, staging, { lightScale: 1, textureBias: 0 });
    this.drawIrradiance(targets, [0, 0, ...size], staging);
    await finished(this.gl);
    const samples = await targets.read(staging.right !== staging.left);
    targets.dispose();
    return samples;
  }
}
