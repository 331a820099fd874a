// Gathers drawn frames into one smooth picture, and shows it on the canvas.
/** @import { Content, Look, Staging } from "./types.js" */
import { GL } from "./gpu.js";
import { Program } from "./program.js";
import { Targets } from "./targets.js";

export const SHOWN = { all: 0, indirect: 1, direct: 2, change: 3 };

// From no change to the most, in sRGB bytes, much like the screenshots' error maps.
export const HEAT_COLOURS = [
  [0, 0, 4],
  [81, 18, 124],
  [183, 55, 121],
  [252, 137, 97],
  [252, 253, 191],
];
// As a share of the irradiance that the exposure suits, so that black places do not glow with change.
const DARKNESS = 0.01;

export class Film {
  #gl;
  #content;
  #reflect;
  #display;
  /** @type {{ size: number[], lightScale: number, staging: Staging } | null} */
  #held = null;

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Content} content
   */
  constructor(gl, content) {
    this.#gl = gl;
    this.#content = content;
    this.targets = new Targets(gl, [1, 1]);
    this.#reflect = new Program(gl, content.shaders, "screen.vert", "reflect.frag");
    const defines = { HEAT_COLOURS: HEAT_COLOURS.length };
    this.#display = new Program(gl, content.shaders, "screen.vert", "display.frag", defines);
  }

  /** @param {number[]} size */
  resize(size) {
    if (String(size) === String(this.targets.size)) return;
    this.targets.dispose();
    this.targets = new Targets(this.#gl, size);
    this.#held = null;
  }

  /**
   * Averages the frame in the targets with the `earlier` ones.
   * @param {{ size: number[], lightScale: number, staging: Staging }} frame
   * @param {number} earlier
   */
  add(frame, earlier) {
    const gl = this.#gl;
    const { size, lightScale, staging } = frame;
    const { framebuffers, surfaces, irradiance } = this.targets;
    gl.bindFramebuffer(GL.FRAMEBUFFER, framebuffers.radiance);
    gl.viewport(0, 0, size[0], size[1]);
    if (earlier) gl.enable(GL.BLEND);
    gl.blendColor(0, 0, 0, 1 / (earlier + 1));
    gl.blendFunc(GL.CONSTANT_ALPHA, GL.ONE_MINUS_CONSTANT_ALPHA);
    this.#reflect.fill({
      ...surfaces,
      directIrradiance: irradiance.direct,
      leftIrradiance: irradiance.left,
      rightIrradiance: staging.right === staging.left ? irradiance.left : irradiance.right,
      lightScale,
      darkness: DARKNESS / lightScale,
      plain: staging.plain,
    });
    gl.disable(GL.BLEND);
    this.#held = frame;
  }

  /** @param {Look} look */
  show({ shown, exposure, wipe, hottest }) {
    if (!this.#held) return;
    const gl = this.#gl;
    const { size, lightScale, staging } = this.#held;
    const [width, height] = this.targets.size;
    // Resizing clears a canvas, so it waits until there is a picture to put there.
    if (gl.canvas.width !== width || gl.canvas.height !== height)
      Object.assign(gl.canvas, { width, height });
    gl.bindFramebuffer(GL.FRAMEBUFFER, null);
    gl.viewport(0, 0, width, height);
    this.#display.fill({
      ...this.targets.radiance,
      drawnSize: size,
      wipe,
      includesDirect: [staging.left, staging.right].map((n) =>
        Number(this.#content.networks[n].includesDirect),
      ),
      shown,
      gain: 2 ** exposure / lightScale,
      hottest,
      heatColours: HEAT_COLOURS.flat().map((byte) => byte / 255),
    });
  }
}
