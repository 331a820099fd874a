// Numbers as the page shows them.
/** @import { Content, Vector } from "./types.js" */
import { add, clamp } from "./vector.js";

/**
 * A position in the scene's own coordinates, to a thousandth of a player's height or better.
 * @type {(content: Content, position: Vector) => Vector}
 */
export const inScene = (content, position) => {
  const digits = clamp(Math.ceil(3 - Math.log10(content.playerHeight)), 0, 20);
  const [x, y, z] = add(content.centre, position).map((value) => Number(value.toFixed(digits)));
  return [x, y, z];
};

/** @type {(values: number[]) => string} */
export const fourDigits = (values) =>
  values.map((value) => Number(value.toPrecision(4))).join(", ");

/** @type {(bytes: number) => string} */
export const fileSize = (bytes) =>
  bytes < 2 ** 19 ? `${Math.ceil(bytes / 2 ** 10)} KiB` : `${(bytes / 2 ** 20).toFixed(2)} MiB`;
