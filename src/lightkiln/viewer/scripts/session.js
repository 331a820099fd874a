// What the user is looking at, and the things that they can do to it. It sends "change" after each.
/** @import { Renderer } from "./renderer.js" */
/** @import { Content, Look, Sample, Staging, Vector } from "./types.js" */
import { SHOWN } from "./film.js";
import { cameraLens, cropped, pointAt } from "./lens.js";
import { suitedExposure } from "./metering.js";
import { sphereRadius } from "./renderer.js";
import { add, clamp, distance, dot, middle, subtract, UP } from "./vector.js";

const METER_SIZE = [32, 18];
// In players' heights.
const SPHERE_DISTANCE = 1.5;
const CHEST = 0.6;

export class Session extends EventTarget {
  orbits = false;
  /** Multiplies every step. */
  speed = 1;
  /** The camera that was last jumped to. */
  cameraNumber = 0;
  /** @type {Vector | null} */
  pivot = null;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Content} content
   * @param {Renderer} renderer
   */
  constructor(canvas, content, renderer) {
    super();
    this.canvas = canvas;
    this.content = content;
    this.renderer = renderer;
    const { camera } = content.cameras[content.firstCamera];
    const right = Math.min(1, content.networks.length - 1);
    /** @type {Staging} Replaced at each change, so that a frame in progress can keep its own. */
    this.staging = { camera, sphere: null, left: 0, right, plain: false };
    /** @type {Look} */
    this.look = { shown: SHOWN.all, exposure: 0, wipe: 0.5, hottest: 0.25 };
  }

  get lens() {
    const aspect = this.canvas.clientWidth / this.canvas.clientHeight || 1;
    return cameraLens(this.staging.camera, aspect, this.content);
  }

  get compares() {
    return this.staging.left !== this.staging.right;
  }

  /** @param {Partial<Staging>} changes */
  stage(changes) {
    this.staging = { ...this.staging, ...changes };
    this.adjust({});
  }

  /** @param {Partial<Look>} changes */
  adjust(changes) {
    Object.assign(this.look, changes);
    this.look.wipe = clamp(this.look.wipe, 0, 1);
    this.look.exposure = clamp(this.look.exposure, -64, 64);
    if (this.look.shown === SHOWN.change && !this.compares) this.look.shown = SHOWN.all;
    this.dispatchEvent(new Event("change"));
  }

  /** @param {boolean} orbits */
  setOrbiting(orbits) {
    this.orbits = orbits;
    this.adjust({});
  }

  /** @param {number} number */
  async jumpTo(number) {
    const { camera, exposure } = this.content.cameras[number];
    this.cameraNumber = number;
    this.stage({ camera });
    if (exposure === null) await this.fitExposure();
    else this.adjust({ exposure });
  }

  async fitExposure() {
    const samples = await this.renderer.sample(this.lens, METER_SIZE, this.staging);
    const exposure = suitedExposure(
      samples,
      this.content.networks[this.staging.left].includesDirect,
    );
    if (exposure !== null) this.adjust({ exposure });
  }

  /**
   * @param {number[]} point Of the picture, from -1 to 1, with y up.
   * @returns {Promise<Sample | null>}
   */
  async pick(point, staging = this.staging) {
    const pixel = [1 / this.canvas.clientWidth, 1 / this.canvas.clientHeight];
    return (await this.renderer.sample(cropped(this.lens, point, pixel), [1, 1], staging))[0];
  }

  /** @param {Vector} position */
  depthOf(position) {
    const { camera } = this.staging;
    return dot(subtract(position, camera.position), camera.forward);
  }

  /** Orbits go round what is in the middle of the picture, and keep to it while it stays there. */
  async findPivot() {
    const { lens, pivot, content } = this;
    const depth = pivot ? this.depthOf(pivot) : 0;
    if (pivot && distance(pivot, pointAt(lens, [0, 0], depth)) < 1e-4 * depth) return;
    const position = (await this.pick([0, 0]))?.position ?? middle(content.box);
    this.pivot = pointAt(
      this.lens,
      [0, 0],
      Math.max(this.depthOf(position), 0.1 * content.playerHeight),
    );
  }

  /** Hides the sphere, or puts it in the air ahead, short of any wall. */
  async toggleSphere() {
    if (this.staging.sphere) return this.stage({ sphere: null });
    const { lens, content } = this;
    const wall = await this.pick([0, 0]);
    const room = wall ? this.depthOf(wall.position) - 1.5 * sphereRadius(content) : Infinity;
    const depth = Math.min(SPHERE_DISTANCE * content.playerHeight, room);
    this.stage({ sphere: pointAt(lens, [0, 0], Math.max(depth, 2 * sphereRadius(content))) });
  }

  /**
   * At a character's chest over a floor, and just clear of a wall.
   * @param {Sample} surface
   */
  placeSphere({ position, normal }) {
    const clear = add(position, normal, 1.5 * sphereRadius(this.content));
    const sphere = normal[1] > 0.7 ? add(position, UP, CHEST * this.content.playerHeight) : clear;
    this.stage({ sphere });
  }
}
