// Ways to move a camera. Each returns a new one, in perspective. A mirrored scene's cameras are
// mirrored too, so turns go by the camera's own right-hand side.
/** @import { Camera, Vector } from "./types.js" */
import { add, clamp, cross, dot, rotate, scale, subtract, UP, unit } from "./vector.js";

const STEEPEST = 0.495 * Math.PI;

/** @type {(camera: Camera, offset: Vector) => Camera} */
export const moved = (camera, offset) => ({
  ...camera,
  position: add(camera.position, offset),
  orthographicHeight: null,
});

/**
 * Steps to the right, up and ahead as an offset. Ahead stays level, as in walking.
 * @type {(camera: Camera, steps: Vector) => Vector}
 */
export const stride = ({ right, up, forward }, [across, rise, ahead]) => {
  const [x, , z] = add(scale(forward, up[1]), up, -forward[1]);
  return add(add(scale(unit([x, 0, z]), ahead), right, across), UP, rise);
};

/**
 * Turned to the right and up by these radians, about `pivot`.
 * @type {(camera: Camera, toRight: number, upward: number, pivot?: Vector) => Camera}
 */
export const turned = (camera, toRight, upward, pivot = camera.position) => {
  const pitchAxis = cross(camera.forward, camera.up);
  const handedness = Math.sign(dot(pitchAxis, camera.right));
  const pitch = Math.asin(clamp(camera.forward[1], -1, 1));
  const rise = clamp(pitch + upward, -STEEPEST, STEEPEST) - pitch;
  /** @type {(vector: Vector) => Vector} */
  const turn = (vector) => rotate(rotate(vector, unit(pitchAxis), rise), UP, -handedness * toRight);
  return {
    position: add(pivot, turn(subtract(camera.position, pivot))),
    forward: turn(camera.forward),
    up: turn(camera.up),
    right: turn(camera.right),
    fov: camera.fov,
    orthographicHeight: null,
  };
};
