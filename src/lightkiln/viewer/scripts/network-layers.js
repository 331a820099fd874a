// Writes the GLSL for a network's layers, with a named variable for each output, so that a
// compiler keeps them in registers.
/** @import { Layer } from "./types.js" */

/**
 * How many vectors its matrix takes.
 * @type {(layer: Layer) => number}
 */
export const matrixLength = ({ inputs, outputs }) => 4 * inputs * outputs;

/**
 * A layer in `inBlocks` has its matrix in the uniform block `Matrix<number>`. The others read
 * theirs from a texture, which holds any size and is slower.
 * @type {(layers: Layer[], inBlocks: Layer[]) => string}
 */
export const layersSource = (layers, inBlocks) => {
  const blocks = inBlocks.map(
    (layer, number) =>
      `layout(std140) uniform Matrix${number} { vec4 matrix${number}[${matrixLength(layer)}]; };`,
  );
  const steps = layers.map((layer) =>
    layerSource(layer, inBlocks.indexOf(layer), layer === layers.at(-1)),
  );
  return [...blocks, "void applyLayers() {", ...steps, "}"].join("\n");
};

/** @type {(layer: Layer, block: number, isLast: boolean) => string} */
const layerSource = ({ inputs, outputs, start }, block, isLast) => {
  /** @type {(index: number) => string} */
  const column = (index) =>
    block < 0 ? `parameter(at + ${start + outputs + index})` : `matrix${block}[at + ${index}]`;
  /** @type {(output: number) => string} */
  const product = (output) =>
    [..."xyzw"].map((lane, i) => `${column(4 * output + i)} * x.${lane}`).join(" + ");
  /** @type {(line: (output: number) => string) => string} */
  const each = (line) => Array.from({ length: outputs }, (_, output) => line(output)).join("\n");
  return `{
    ${each((output) => `vec4 sum${output} = parameter(${start + output});`)}
    for (int group = 0; group < ${inputs}; group++) {
      vec4 x = units[group];
      int at = group * ${4 * outputs};
      ${each((output) => `sum${output} += ${product(output)};`)}
    }
    ${each((output) => `units[${output}] = ${isLast ? `sum${output}` : `max(sum${output}, 0.0)`};`)}
  }`;
};
