// The irradiance at a point that was clicked.
/** @import { Session } from "./session.js" */
/** @import { Sample } from "./types.js" */
import { part, withText } from "./elements.js";
import { dot, subtract } from "./vector.js";
import { fourDigits, inScene } from "./wording.js";

/**
 * Returns what to call with a click's point of the picture.
 * @type {(session: Session) => (point: number[]) => Promise<void>}
 */
export const connectReadout = (session) => {
  /** @type {Sample | null} */
  let surface = null;
  const marker = part("marker");

  const mark = () => {
    part("readout").hidden = !surface;
    marker.hidden = !surface || session.depthOf(surface.position) <= 0;
    if (!surface) return;
    const { origin, right, up, window, perspective } = session.lens;
    const offset = subtract(surface.position, origin);
    const spread = perspective ? session.depthOf(surface.position) : 1;
    marker.style.left = `${50 + (50 * dot(offset, right)) / (window[2] * spread)}%`;
    marker.style.top = `${50 - (50 * dot(offset, up)) / (window[3] * spread)}%`;
  };
  session.addEventListener("change", mark);
  part("close-readout").addEventListener("click", () => {
    surface = null;
    mark();
  });
  part("sphere-here").addEventListener("click", () => surface && session.placeSphere(surface));

  return async (point) => {
    surface = await session.pick(point);
    if (surface) {
      const cells = rowsOf(session, surface).flatMap(([name, value]) => [
        withText("dt", name),
        withText("dd", value),
      ]);
      part("readings").replaceChildren(...cells);
      part("sphere-here").hidden = surface.onSphere;
    }
    mark();
  };
};

/** @type {(session: Session, surface: Sample) => string[][]} */
const rowsOf = ({ content, staging, compares }, { position, normal, left, right, direct }) => {
  const rows = [[content.networks[staging.left].name, fourDigits(left)]];
  if (compares) {
    const total = dot(left, [1, 1, 1]);
    const change = subtract(right, left).reduce((sum, value) => sum + Math.abs(value), 0) / total;
    const way = dot(right, [1, 1, 1]) < total ? "darker" : "brighter";
    rows.push([content.networks[staging.right].name, fourDigits(right)]);
    if (total > 0) rows.push(["Change", change ? `${(100 * change).toFixed(1)}%, ${way}` : "none"]);
  }
  return [
    ...rows,
    ["Direct light", fourDigits(direct)],
    ["Position", inScene(content, position).join(", ")],
    ["Normal", normal.map((value) => Number(value.toFixed(3))).join(", ")],
  ];
};
