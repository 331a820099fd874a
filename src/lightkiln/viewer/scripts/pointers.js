// The mouse, pen and fingers on the picture: tells clicks, drags and pinches apart.
/** @import { Drag } from "./drags.js" */
/** @import { Session } from "./session.js" */
import { advance, isOverSphere, panDrag, sphereDrag, turnDrag } from "./drags.js";
import { clamp } from "./vector.js";

const MIDDLE_BUTTON = 1;
const RIGHT_BUTTON = 2;
// In pixels.
const CLICK_SLACK = 4;
const WHEEL_NOTCH = 100;
const PINCH_NOTCH = 25;
const WHEEL_LINE = 33;
// Some wheels and touchpads send a flick as one huge step, which would go through a wall.
const MOST_NOTCHES = 2;

/** @type {(session: Session, onClick: (point: number[]) => Promise<void>) => void} */
export const listenToPointers = (session, onClick) => {
  const { canvas } = session;
  /** @type {Map<number, number[]>} Where each pointer that is down was last seen, in pixels. */
  const down = new Map();
  /** @type {Drag} */
  let drag = () => {};
  let mayClick = false;

  // Starting a drag asks the device what is under the pointer, so later events wait their turn.
  let queue = Promise.resolve();
  /** @type {(work: () => unknown) => void} */
  const inTurn = (work) => {
    queue = queue.then(async () => void (await work()));
  };

  /** @type {(pixel: number[]) => number[]} */
  const pointOf = ([x, y]) => [(2 * x) / canvas.clientWidth - 1, 1 - (2 * y) / canvas.clientHeight];

  const hand = () => {
    const [a, b = a] = down.values();
    return {
      centre: pointOf([(a[0] + b[0]) / 2, (a[1] + b[1]) / 2]),
      spread: Math.hypot(a[0] - b[0], a[1] - b[1]),
    };
  };

  /** @type {(event: PointerEvent) => void} */
  const begin = ({ button, shiftKey, altKey }) => {
    const { centre } = hand();
    // As in Unity's Scene view: the middle button slides, the right one looks, and Alt orbits.
    const looks = button === RIGHT_BUTTON;
    const pans = down.size > 1 || button === MIDDLE_BUTTON || (shiftKey && !looks);
    inTurn(async () => {
      const mayGrab = !pans && !looks && !altKey && isOverSphere(session, centre);
      if (pans) drag = await panDrag(session, centre);
      else if (mayGrab && (await session.pick(centre))?.onSphere) drag = sphereDrag(session);
      else drag = await turnDrag(session, (session.orbits || altKey) && !looks);
    });
  };

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    down.set(event.pointerId, [event.clientX, event.clientY]);
    mayClick = down.size === 1 && event.button === 0;
    begin(event);
  });

  canvas.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
    const last = down.get(pointerId);
    if (!last || (mayClick && Math.hypot(clientX - last[0], clientY - last[1]) < CLICK_SLACK))
      return;
    mayClick = false;
    const before = hand();
    down.set(pointerId, [clientX, clientY]);
    const after = hand();
    inTurn(() => {
      drag(before.centre, after.centre);
      if (after.spread)
        advance(session, after.centre, (after.spread - before.spread) / PINCH_NOTCH, false);
    });
  });

  /** @type {(event: PointerEvent) => void} */
  const release = (event) => {
    const last = down.get(event.pointerId);
    down.delete(event.pointerId);
    if (last && mayClick && event.type === "pointerup") inTurn(() => onClick(pointOf(last)));
    if (down.size) begin(event);
  };
  canvas.addEventListener("pointerup", release);
  canvas.addEventListener("pointercancel", release);
  // On Windows the middle button would start scrolling.
  canvas.addEventListener(
    "mousedown",
    (event) => event.button === MIDDLE_BUTTON && event.preventDefault(),
  );
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());

  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const point = pointOf([event.clientX, event.clientY]);
      const pixels = -event.deltaY * (event.deltaMode ? WHEEL_LINE : 1);
      const notches = clamp(pixels / WHEEL_NOTCH, -MOST_NOTCHES, MOST_NOTCHES);
      inTurn(() => advance(session, point, notches, isOverSphere(session, point)));
    },
    { passive: false },
  );
};
