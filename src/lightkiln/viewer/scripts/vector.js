/** @import { Box, Vector } from "./types.js" */

/** @type {Vector} */
export const UP = [0, 1, 0];

/** @type {(a: Vector, b: Vector, share?: number) => Vector} */
export const add = (a, b, share = 1) => [
  a[0] + share * b[0],
  a[1] + share * b[1],
  a[2] + share * b[2],
];

/** @type {(a: Vector, b: Vector) => Vector} */
export const subtract = (a, b) => add(a, b, -1);

/** @type {(a: Vector, factor: number) => Vector} */
export const scale = (a, factor) => add([0, 0, 0], a, factor);

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** @type {(a: Vector, b: Vector) => number} */
export const distance = (a, b) => Math.hypot(...subtract(a, b));

/** @type {(a: Vector) => Vector} */
export const unit = (a) => scale(a, 1 / (Math.hypot(...a) || 1));

/** @type {(a: Vector, axis: Vector, angle: number) => Vector} */
export const rotate = (a, axis, angle) => {
  const turned = add(scale(a, Math.cos(angle)), cross(axis, a), Math.sin(angle));
  return add(turned, axis, dot(axis, a) * (1 - Math.cos(angle)));
};

/** @type {(value: number, least: number, most: number) => number} */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** @type {(box: Box) => Vector} */
export const middle = (box) => scale(add(box.low, box.high), 0.5);

/**
 * The most that a point of the box lies from `origin` along `way`.
 * @type {(box: Box, origin: Vector, way: Vector) => number}
 */
export const reach = (box, origin, way) => {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) {
    sum += way[axis] * ((way[axis] > 0 ? box.high : box.low)[axis] - origin[axis]);
  }
  return sum;
};
