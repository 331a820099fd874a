// Decides what to draw next: a quick frame while anything moves, then full ones that smooth the
// picture's edges, then nothing.
/** @import { Session } from "./session.js" */
import { part } from "./elements.js";
import { Film } from "./film.js";
import { finished } from "./gpu.js";
import { cropped } from "./lens.js";
import { Pace } from "./pace.js";

// Where in its pixel each frame looks, in sixteenths: one in every row and column of an 8 × 8 grid.
const OFFSETS = [
  [1, -3],
  [-1, 3],
  [5, 1],
  [-3, -5],
  [-5, 5],
  [-7, -1],
  [3, 7],
  [7, -7],
];
const SETTLING_MILLISECONDS = 150;
const MOST_PIXELS = 2560 * 1440;
// Half floats hold a picture well over this many stops of exposure either way.
const STOPS_HELD = 4;

export class Frames {
  #session;
  #film;
  #pace = new Pace();
  #running = false;
  #gathered = 0;
  #drawn = "";
  #drawnAt = 0;
  #heldExposure = Infinity;
  #needsShowing = false;

  /**
   * @param {Session} session
   * @param {() => boolean} move Called before each frame. Says whether a key is still held.
   */
  constructor(session, move) {
    this.#session = session;
    this.#film = new Film(session.renderer.gl, session.content);
    this.move = move;
  }

  /** Call after any change. */
  async wake() {
    this.#needsShowing = true;
    if (this.#running) return;
    this.#running = true;
    document.body.dataset.drawing = "yes";
    do await new Promise(requestAnimationFrame);
    while (await this.#step());
    this.#running = false;
    document.body.dataset.drawing = "no";
  }

  /** Puts the latest picture on the canvas. */
  show() {
    this.#needsShowing = false;
    this.#film.show(this.#session.look);
  }

  /** @returns {Promise<boolean>} Whether there is more to do. */
  async #step() {
    if (this.#session.renderer.gl.isContextLost()) return false;
    const isHeld = this.move();
    if (Math.abs(this.#session.look.exposure - this.#heldExposure) > STOPS_HELD) {
      this.#heldExposure = this.#session.look.exposure;
    }
    if (this.#wanted() !== this.#drawn) {
      this.#drawn = this.#wanted();
      this.#gathered = 0;
      this.#film.resize(this.#fullSize());
      await this.#draw(this.#pace.scale, false);
      this.#drawnAt = performance.now();
    } else if (this.#needsShowing) {
      this.show();
    } else if (this.#gathered === OFFSETS.length) {
      return isHeld;
    } else if (performance.now() - this.#drawnAt > SETTLING_MILLISECONDS) {
      await this.#draw(1, true);
    }
    return true;
  }

  #wanted() {
    return JSON.stringify([this.#session.staging, this.#fullSize(), this.#heldExposure]);
  }

  #fullSize() {
    const { clientWidth, clientHeight } = this.#session.canvas;
    const density = Math.min(
      devicePixelRatio,
      Math.sqrt(MOST_PIXELS / (clientWidth * clientHeight)),
    );
    return [clientWidth, clientHeight].map((side) => Math.max(1, Math.round(side * density)));
  }

  /**
   * @param {number} scale
   * @param {boolean} isStill
   */
  async #draw(scale, isStill) {
    const { renderer, staging, lens } = this.#session;
    const { targets } = this.#film;
    await Promise.all([renderer.network(staging.left), renderer.network(staging.right)]);
    // A slow device keeps its old shadow maps while moving; they are right, only less sharp.
    if (scale === 1) await renderer.follow(lens);

    const started = performance.now();
    const size = targets.size.map((side) => Math.ceil(side * scale));
    const shift = size.map((side, axis) =>
      isStill ? OFFSETS[this.#gathered][axis] / 8 / side : 0,
    );
    const lightScale = 2 ** this.#heldExposure;
    const uniforms = { lightScale, textureBias: isStill ? -0.75 : 0 };
    renderer.drawSurfaces(targets, size, cropped(lens, shift, [1, 1]), staging, uniforms);
    const rows = Math.ceil(size[1] / (isStill ? this.#pace.bands : 1));
    for (let row = 0; row < size[1]; row += rows) {
      if (row) {
        await finished(renderer.gl);
        this.move();
        if (this.#wanted() !== this.#drawn) return;
        if (this.#needsShowing) this.show();
      }
      renderer.drawIrradiance(targets, [0, row, size[0], Math.min(rows, size[1] - row)], staging);
    }
    this.#film.add({ size, lightScale, staging }, this.#gathered);
    this.#gathered += Number(isStill);
    this.show();
    await finished(renderer.gl);

    const milliseconds = performance.now() - started;
    this.#pace.record(scale, milliseconds);
    const reduced = scale < 1 ? ", lowered while moving" : "";
    part("frame-time").textContent =
      `${milliseconds.toFixed(0)} ms a frame at ${size.join(" × ")}${reduced}`;
  }
}
