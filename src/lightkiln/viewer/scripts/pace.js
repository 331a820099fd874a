// How much to draw at a time, judged from how long frames have taken on this device.
import { clamp } from "./vector.js";

// In milliseconds.
const SLOW = 40;
const AIM = 28;
const QUICK = 22;
const BAND = 100;
const SMALLEST_SCALE = 0.125;
const MOST_BANDS = 32;

export class Pace {
  /** The share of the picture's width and height that is drawn while moving. */
  scale = 0.25;
  #fullFrame = 0;

  /** A still frame is drawn in so many bands, between which it can give way to a movement. */
  get bands() {
    return clamp(Math.round(this.#fullFrame / BAND), 1, MOST_BANDS);
  }

  /**
   * @param {number} scale
   * @param {number} milliseconds
   */
  record(scale, milliseconds) {
    this.#fullFrame = milliseconds / scale ** 2;
    const suited = clamp(scale * Math.sqrt(AIM / milliseconds), SMALLEST_SCALE, 1);
    if (milliseconds > SLOW) this.scale = Math.min(this.scale, suited);
    else if (milliseconds < QUICK || scale > this.scale) this.scale = Math.max(scale, suited);
  }
}
