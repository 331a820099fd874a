// What each kind of drag does. Points are of the picture, from -1 to 1, with y up.
/** @import { Session } from "./session.js" */
/** @import { Lens, Vector } from "./types.js" */
import { moved, turned } from "./camera.js";
import { pointAt } from "./lens.js";
import { sphereRadius } from "./renderer.js";
import { add, cross, scale, subtract, unit } from "./vector.js";

/** @typedef {(from: number[], to: number[]) => void} Drag */

// Radians for half the picture's height.
const LOOKING = 1.0;
const ORBITING = 1.5;
// In players' heights: how far away the sky counts as being, and one notch of the wheel.
const SKY_DEPTH = 6;
const NOTCH = 0.3;

/**
 * Whether the ray through this point meets the sphere, which a wall may still hide.
 * @type {(session: Session, point: number[]) => boolean}
 */
export const isOverSphere = (session, point) => {
  const { lens, staging, content } = session;
  if (!staging.sphere || session.depthOf(staging.sphere) <= 0) return false;
  const offset = subtract(staging.sphere, pointAt(lens, point, 0));
  return Math.hypot(...cross(offset, rayThrough(lens, point))) < sphereRadius(content);
};

/** @type {(lens: Lens, point: number[]) => Vector} */
const rayThrough = (lens, point) =>
  unit(subtract(pointAt(lens, point, 1), pointAt(lens, point, 0)));

/**
 * How far the scene at this depth must move to stay under the pointer.
 * @type {(session: Session, from: number[], to: number[], depth: number) => Vector}
 */
const slide = ({ lens }, from, to, depth) =>
  subtract(pointAt(lens, to, depth), pointAt(lens, from, depth));

/** @type {(session: Session) => Drag} */
export const sphereDrag = (session) => (from, to) => {
  const { sphere } = session.staging;
  if (sphere)
    session.stage({ sphere: add(sphere, slide(session, from, to, session.depthOf(sphere))) });
};

/** @type {(session: Session, start: number[]) => Promise<Drag>} */
export const panDrag = async (session, start) => {
  const surface = await session.pick(start);
  const depth = surface
    ? session.depthOf(surface.position)
    : SKY_DEPTH * session.content.playerHeight;
  return (from, to) =>
    session.stage({ camera: moved(session.staging.camera, slide(session, to, from, depth)) });
};

/** @type {(session: Session, orbits: boolean) => Promise<Drag>} */
export const turnDrag = async (session, orbits) => {
  if (orbits) await session.findPivot();
  const pivot = (orbits && session.pivot) || undefined;
  const rate = orbits ? ORBITING : LOOKING;
  return (from, to) => {
    const [, , width, height] = session.lens.window;
    const toRight = (rate * (to[0] - from[0]) * width) / height;
    session.stage({
      camera: turned(session.staging.camera, toRight, rate * (to[1] - from[1]), pivot),
    });
  };
};

/**
 * Moves the camera, or else the sphere, along the ray through a point.
 * @type {(session: Session, point: number[], notches: number, movesSphere: boolean) => void}
 */
export const advance = (session, point, notches, movesSphere) => {
  const { camera, sphere } = session.staging;
  const way = rayThrough(session.lens, point);
  const length = NOTCH * notches * session.speed * session.content.playerHeight;
  if (movesSphere && sphere) {
    const nearest = 2 * sphereRadius(session.content) - session.depthOf(sphere);
    session.stage({ sphere: add(sphere, way, Math.max(length / 2, Math.min(nearest, 0))) });
  } else {
    const along = session.orbits ? camera.forward : way;
    session.stage({ camera: moved(camera, scale(along, length)) });
  }
};
