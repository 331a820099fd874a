// Writes the GLSL for a network's layers, with a named variable for each output, so that a
// compiler keeps them in registers.
/** @import { Layer } from "./types.js" */
import { GL, isSoftware } from "./gpu.js";

/**
 * Where a layer's matrix is read from: a uniform block of this number, which suits a graphics
 * card; a texture, which holds any size; or numbers written out in the code.
 * @typedef {number | "texture" | "code"} Store
 */

const VECTOR_BYTES = 16;
// In vectors. More would take a software renderer too long to compile.
const MOST_IN_CODE = 8192;

/**
 * How many vectors its matrix takes.
 * @type {(layer: Layer) => number}
 */
export const matrixLength = ({ inputs, outputs }) => 4 * inputs * outputs;

/**
 * With no graphics card, a browser runs numbers in the code about ten times as fast as a block.
 * @type {(gl: WebGL2RenderingContext, layers: Layer[]) => Store[]}
 */
export const chooseStores = (gl, layers) => {
  if (isSoftware(gl)) {
    const total = layers.reduce((sum, layer) => sum + matrixLength(layer), 0);
    return layers.map(() => (total <= MOST_IN_CODE ? "code" : "texture"));
  }
  const largest = gl.getParameter(GL.MAX_UNIFORM_BLOCK_SIZE) / VECTOR_BYTES;
  const most = gl.getParameter(GL.MAX_FRAGMENT_UNIFORM_BLOCKS);
  let used = 0;
  return layers.map((layer) =>
    matrixLength(layer) <= largest && used < most ? used++ : "texture",
  );
};

/** @type {(layers: Layer[], stores: Store[], parameters: Float32Array) => string} */
export const layersSource = (layers, stores, parameters) => {
  const blocks = stores.map((store, index) =>
    typeof store === "number"
      ? `layout(std140) uniform Matrix${store} { vec4 matrix${store}[${matrixLength(layers[index])}]; };`
      : "",
  );
  const steps = layers.map((layer, index) => {
    const store = stores[index];
    const isLast = index === layers.length - 1;
    return `{
      ${lines(layer.outputs, (output) => `vec4 sum${output} = parameter(${layer.start + output});`)}
      ${store === "code" ? writtenOut(layer, parameters) : looped(layer, store)}
      ${lines(layer.outputs, (output) => `units[${output}] = ${isLast ? `sum${output}` : `max(sum${output}, 0.0)`};`)}
    }`;
  });
  return [...blocks, "void applyLayers() {", ...steps, "}"].join("\n");
};

/** @type {(count: number, line: (index: number) => string) => string} */
const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");

/** @type {(layer: Layer, store: Store) => string} */
const looped = ({ inputs, outputs, start }, store) => {
  /** @type {(index: number) => string} */
  const column = (index) =>
    store === "texture"
      ? `parameter(at + ${start + outputs + index})`
      : `matrix${store}[at + ${index}]`;
  /** @type {(output: number) => string} */
  const product = (output) =>
    [..."xyzw"].map((lane, index) => `${column(4 * output + index)} * x.${lane}`).join(" + ");
  return `for (int group = 0; group < ${inputs}; group++) {
    vec4 x = units[group];
    int at = group * ${4 * outputs};
    ${lines(outputs, (output) => `sum${output} += ${product(output)};`)}
  }`;
};

/** @type {(layer: Layer, parameters: Float32Array) => string} */
const writtenOut = ({ inputs, outputs, start }, parameters) =>
  lines(inputs * outputs, (index) => {
    const at = 4 * (start + outputs + 4 * index);
    const numbers = [...parameters.subarray(at, at + 16)].map((value) => value.toExponential(8));
    return `sum${index % outputs} += mat4(${numbers}) * units[${Math.floor(index / outputs)}];`;
  });
