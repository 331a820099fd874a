// Point and spot lights. Nothing that casts a shadow moves, so their maps are drawn once.
/** @import { Meshes } from "./meshes.js" */
/** @import { Content, Lens, Light, Uniforms, Vector } from "./types.js" */
import { dataTexture, finished } from "./gpu.js";
import { nearestDepth } from "./lens.js";
import { ShadowMaps } from "./shadow-maps.js";
import { cross, reach, scale } from "./vector.js";

const LAYER_SIZE = 2048;
const LARGEST_TILE = 1024;
const LAMPS_BETWEEN_PAUSES = 4;

/** @type {Vector[]} */
const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const SIDES = AXES.flatMap((axis, index) =>
  [axis, scale(axis, -1)].map((forward) => {
    const up = AXES[(index + 1) % 3];
    return { right: cross(forward, up), up, forward };
  }),
);

/**
 * @param {WebGL2RenderingContext} gl
 * @param {Content} content
 * @param {Meshes} meshes
 * @param {(message: string) => void} report
 * @returns {Promise<{ defines: Record<string, number>, uniforms: Uniforms }>}
 */
export async function prepareLamps(gl, content, meshes, report) {
  const { lamps, box } = content;
  const tiles = Math.ceil(Math.sqrt(lamps.length));
  const size = Math.min(LARGEST_TILE, Math.floor(LAYER_SIZE / tiles));
  const maps = new ShadowMaps(gl, content, meshes, tiles * size, SIDES.length);
  const rows = [];
  for (const [index, lamp] of lamps.entries()) {
    const farthest = Math.max(...SIDES.map((side) => reach(box, lamp.position, side.forward)));
    const far = 1.1 * Math.min(farthest, lamp.range || Infinity);
    const tile = [(index % tiles) * size, Math.floor(index / tiles) * size, size];
    for (const [layer, side] of SIDES.entries()) {
      const depths = { near: nearestDepth(content), far, perspective: true };
      /** @type {Lens} */
      const lens = { origin: lamp.position, ...side, window: [0, 0, 1, 1], ...depths };
      maps.draw(lens, layer, tile);
    }
    rows.push(...lampRow(lamp, far));
    if (index % LAMPS_BETWEEN_PAUSES === 0) {
      report(`Drawing the shadows of lamp ${index + 1} of ${lamps.length}…`);
      await finished(gl);
    }
  }
  return {
    defines: { LAMPS: lamps.length, LAMP_TILES: tiles, LAMP_MAP_SIZE: size },
    uniforms: {
      lampDepths: maps.depths,
      lampTints: maps.tints,
      lamps: dataTexture(gl, new Float32Array(rows), 4, 3),
      sideAxes: SIDES.flatMap((side) => [...side.right, ...side.up, ...side.forward]),
    },
  };
}

/** @type {(lamp: Light, far: number) => number[]} */
const lampRow = ({ position, range, intensity, direction, cone }, far) => {
  const sharpness = cone ? 1 / Math.max(1e-3, cone[0] - cone[1]) : 0;
  const bias = cone ? -cone[1] * sharpness : 1;
  return [...position, range, ...intensity, bias, ...scale(direction, sharpness), far];
};
