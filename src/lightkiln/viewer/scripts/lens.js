// A lens is where a picture is drawn from. shaders/lens.glsl is its other half.
/** @import { Box, Camera, Content, Lens, Uniforms, Vector } from "./types.js" */
import { add, reach, scale } from "./vector.js";

// In players' heights.
const NEAREST = 0.002;

/** @type {(content: Content) => number} */
export const nearestDepth = (content) => NEAREST * content.playerHeight;

/** @type {(camera: Camera, aspect: number, content: Content) => Lens} */
export const cameraLens = (
  { position, right, up, forward, fov, orthographicHeight },
  aspect,
  content,
) => {
  const half = orthographicHeight ? orthographicHeight / 2 : Math.tan(fov / 2);
  return {
    origin: position,
    right,
    up,
    forward,
    window: [0, 0, half * aspect, half],
    near: nearestDepth(content),
    // Well past the scene, since the sphere may be moved out of it.
    far: 4 * Math.max(reach(content.box, position, forward), 25 * content.playerHeight),
    perspective: !orthographicHeight,
  };
};

/**
 * A part of a lens's picture, whose own edges are at -1 and 1.
 * @type {(lens: Lens, centre: number[], halfSize: number[]) => Lens}
 */
export const cropped = (lens, centre, halfSize) => {
  const [x, y, width, height] = lens.window;
  return {
    ...lens,
    window: [
      x + centre[0] * width,
      y + centre[1] * height,
      halfSize[0] * width,
      halfSize[1] * height,
    ],
  };
};

/**
 * What is seen at a point of the picture, at a depth along the lens's axis.
 * @type {(lens: Lens, point: number[], depth: number) => Vector}
 */
export const pointAt = (lens, point, depth) => {
  const [x, y] = cropped(lens, point, [0, 0]).window;
  const across = add(scale(lens.right, x), lens.up, y);
  return add(add(lens.origin, lens.forward, depth), across, lens.perspective ? depth : 1);
};

/** @type {(lens: Lens) => (box: Box) => boolean} */
export const mayShow = ({ origin, right, up, forward, window, far, perspective }) => {
  /** @type {[Vector, number][]} Each way in which a box must reach, and how far. */
  const planes = [
    [forward, 0],
    [scale(forward, -1), -far],
  ];
  for (const [index, axis] of [right, up].entries()) {
    for (const side of [-1, 1]) {
      const edge = side * window[index] - window[index + 2];
      const inward = scale(axis, side);
      planes.push(perspective ? [add(inward, forward, -edge), 0] : [inward, edge]);
    }
  }
  return (box) => planes.every(([way, least]) => reach(box, origin, way) >= least);
};

/** @type {(lens: Lens) => Uniforms} */
export const lensUniforms = (lens) => ({
  lensOrigin: lens.origin,
  lensAxes: [...lens.right, ...lens.up, ...lens.forward],
  lensWindow: lens.window,
  lensDepths: [lens.near, lens.far],
  perspective: lens.perspective,
});
