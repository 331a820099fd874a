// Directional lights. Each has cascades: shadow maps of growing width just ahead of the camera,
// the last of which holds the whole scene.
/** @import { Meshes } from "./meshes.js" */
/** @import { Content, Lens, Uniforms, Vector } from "./types.js" */
import { ShadowMaps } from "./shadow-maps.js";
import { add, cross, distance, dot, middle, reach, scale, subtract, unit } from "./vector.js";

const MAP_SIZE = 2048;
const MOST_CASCADES = 4;
const GROWTH = 4;
// Half the finest cascade's width, in players' heights.
const FINEST = 4;

export class Suns {
  #content;
  #maps;
  #radius;
  #nearWidths;
  /** @type {Lens[]} What each layer holds now. */
  #lenses = [];

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Content} content
   * @param {Meshes} meshes
   */
  constructor(gl, content, meshes) {
    this.#content = content;
    this.#radius = 0.51 * distance(content.box.low, content.box.high);
    const finest = FINEST * content.playerHeight;
    const growth = Math.max(GROWTH, (this.#radius / finest) ** (1 / (MOST_CASCADES - 1)));
    const widths = Array.from(
      { length: MOST_CASCADES - 1 },
      (_, index) => finest * growth ** index,
    );
    this.#nearWidths = widths.filter((width) => width < this.#radius / 1.5);
    const cascades = this.#nearWidths.length + 1;
    this.#maps = new ShadowMaps(gl, content, meshes, MAP_SIZE, cascades * content.suns.length);
    this.defines = { SUNS: content.suns.length, CASCADES: cascades, SUN_MAP_SIZE: MAP_SIZE };
  }

  /**
   * Redraws the cascades that the camera has moved away from, and says whether there were any.
   * @param {Lens} eye
   * @returns {boolean}
   */
  follow(eye) {
    const wanted = this.#content.suns.flatMap((sun) => this.#cascades(sun.direction, eye));
    const moved = [...wanted.entries()].filter(
      ([layer, lens]) => String(lens.origin) !== String(this.#lenses[layer]?.origin),
    );
    for (const [layer, lens] of moved) this.#maps.draw(lens, layer, [0, 0, MAP_SIZE]);
    this.#lenses = wanted;
    return moved.length > 0;
  }

  /** @returns {Uniforms} */
  get uniforms() {
    const firsts = this.#lenses.filter((_, layer) => layer % this.defines.CASCADES === 0);
    return {
      sunDepths: this.#maps.depths,
      sunTints: this.#maps.tints,
      sunIrradiances: this.#content.suns.flatMap((sun) => sun.intensity),
      sunAxes: firsts.flatMap((lens) => [...lens.right, ...lens.up, ...lens.forward]),
      cascades: this.#lenses.flatMap((lens) => [...lens.origin, lens.window[2]]),
      sunDepthRange: 2 * this.#radius,
    };
  }

  /**
   * @param {Vector} forward
   * @param {Lens} eye
   * @returns {Lens[]}
   */
  #cascades(forward, eye) {
    const { box } = this.#content;
    const right = unit(cross(forward, Math.abs(forward[1]) < 0.999 ? [0, 1, 0] : [0, 0, 1]));
    const up = cross(right, forward);
    const centre = add(middle(box), forward, -this.#radius);
    const whole = 1.02 * Math.max(reach(box, centre, right), reach(box, centre, up));
    return [...this.#nearWidths, whole].map((half, index) => {
      // Moving in large whole steps keeps shadows' edges still, and is seldom needed.
      const step = half / 4;
      const focus = add(eye.origin, eye.forward, 0.7 * half);
      /** @type {(axis: Vector) => Vector} */
      const shift = (axis) =>
        scale(axis, step * Math.round(dot(subtract(focus, centre), axis) / step));
      const origin =
        index < this.#nearWidths.length ? add(centre, add(shift(right), shift(up))) : centre;
      const depths = { near: 0, far: 2 * this.#radius, perspective: false };
      return { origin, right, up, forward, window: [0, 0, half, half], ...depths };
    });
  }
}
