// The exposure that suits a view, by the rule of render/tonemap.py.
/** @import { Sample } from "./types.js" */
import { add, clamp, dot } from "./vector.js";

const MIDDLE_GREY = 0.16;
const BRIGHT_SHARE = 0.92;
const BRIGHT_LIMIT = 1.5;

/**
 * In stops; null if nothing in view is lit.
 * @type {(samples: (Sample | null)[], includesDirect: boolean) => number | null}
 */
export const suitedExposure = (samples, includesDirect) => {
  const lit = samples
    .filter((sample) => sample !== null)
    .map(({ albedo, left, direct }) => {
      const [r, g, b] = add(left, direct, includesDirect ? 0 : 1);
      return dot([0.2126 * r, 0.7152 * g, 0.0722 * b], albedo) / Math.PI;
    })
    .filter((brightness) => brightness > 0 && Number.isFinite(brightness))
    .sort((a, b) => a - b);
  if (!lit.length) return null;
  const bright = lit[Math.floor(BRIGHT_SHARE * (lit.length - 1))];
  const logs = lit.map((brightness) => Math.log(clamp(brightness, bright / 100, bright)));
  const typical = Math.exp(logs.reduce((sum, value) => sum + value) / logs.length);
  return Math.log2(Math.min(MIDDLE_GREY / typical, BRIGHT_LIMIT / bright));
};
