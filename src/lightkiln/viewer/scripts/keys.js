// The keyboard. Movement goes by where a key is, so that it works on any layout.
/** @import { Session } from "./session.js" */
/** @import { Vector } from "./types.js" */
import { moved, stride, turned } from "./camera.js";
import { SHOWN } from "./film.js";
import { add, scale } from "./vector.js";

// In players' heights a second, and radians a second.
const WALKING = 1.5;
const SPHERE = 0.8;
const TURNING = 1.4;
const RUNNING = 4;
// In seconds: the least that a tap counts for, and the most that a slow frame does.
const SHORTEST = 0.03;
const LONGEST = 0.5;

/** @type {Record<string, Vector>} */
const WALKS = {
  KeyW: [0, 0, 1],
  KeyS: [0, 0, -1],
  KeyA: [-1, 0, 0],
  KeyD: [1, 0, 0],
  KeyQ: [0, -1, 0],
  KeyE: [0, 1, 0],
  ArrowUp: [0, 0, 1],
  ArrowDown: [0, 0, -1],
};
/** @type {Record<string, Vector>} */
const SPHERE_MOVES = {
  KeyI: WALKS.KeyW,
  KeyK: WALKS.KeyS,
  KeyJ: WALKS.KeyA,
  KeyL: WALKS.KeyD,
  KeyU: WALKS.KeyQ,
  KeyO: WALKS.KeyE,
};
/** @type {Record<string, number[]>} */
const TURNS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @type {(session: Session) => Record<string, (() => unknown) | undefined>} */
const commandsOf = (session) => ({
  m: () => session.setOrbiting(!session.orbits),
  b: () => session.toggleSphere(),
  v: () => session.adjust({ shown: (session.look.shown + 1) % Object.keys(SHOWN).length }),
  t: () => session.stage({ plain: !session.staging.plain }),
  f: () => session.fitExposure(),
  h: () => document.body.classList.toggle("bare"),
  "-": () => session.adjust({ exposure: session.look.exposure - 0.5 }),
  "+": () => session.adjust({ exposure: session.look.exposure + 0.5 }),
  "=": () => session.adjust({ exposure: session.look.exposure + 0.5 }),
  ",": () => session.adjust({ wipe: session.look.wipe - 0.05 }),
  ".": () => session.adjust({ wipe: session.look.wipe + 0.05 }),
});

/**
 * Returns a function that applies the keys that are held, and says whether there are any.
 * @type {(session: Session) => () => boolean}
 */
export const listenToKeys = (session) => {
  /** @type {Map<string, { since: number, isNew: boolean }>} */
  const held = new Map();
  const commands = commandsOf(session);
  let runs = false;

  /** @type {(code: string) => void} */
  const apply = (code) => {
    const key = held.get(code);
    if (!key) return;
    const now = performance.now();
    const seconds = Math.min(Math.max((now - key.since) / 1000, key.isNew ? SHORTEST : 0), LONGEST);
    held.set(code, { since: now, isNew: false });
    move(session, code, seconds, runs ? RUNNING : 1);
  };

  addEventListener("keydown", async (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || isForControl(event)) return;
    const { code } = event;
    const camera = Number(/^(?:Digit|Numpad)([1-9])$/.exec(code)?.[1]) - 1;
    runs = event.shiftKey;
    if (code in WALKS || code in SPHERE_MOVES || code in TURNS) {
      event.preventDefault();
      if (held.has(code)) return;
      held.set(code, { since: performance.now(), isNew: true });
      if (session.orbits && code in TURNS) await session.findPivot();
      session.adjust({});
    } else if (camera < session.content.cameras.length) {
      await session.jumpTo(camera);
    } else if (!(event.repeat && code.startsWith("Key"))) {
      // A layout with no Latin letters goes by where the key is.
      await (
        commands[event.key.toLowerCase()] ?? commands[code.replace("Key", "").toLowerCase()]
      )?.();
    }
  });
  addEventListener("keyup", (event) => {
    runs = event.shiftKey;
    apply(event.code);
    held.delete(event.code);
  });
  addEventListener("blur", () => held.clear());
  return () => {
    for (const code of held.keys()) apply(code);
    return held.size > 0;
  };
};

/** @type {(event: KeyboardEvent) => boolean} */
const isForControl = ({ target, code }) =>
  target instanceof Element &&
  (target.matches("dialog, dialog *") ||
    (code in TURNS && target.matches("input, select, [role=slider]")));

/** @type {(session: Session, code: string, seconds: number, haste: number) => void} */
const move = (session, code, seconds, haste) => {
  const { camera, sphere } = session.staging;
  const length = seconds * haste * session.speed * session.content.playerHeight;
  if (code in SPHERE_MOVES) {
    if (sphere)
      session.stage({ sphere: add(sphere, stride(camera, SPHERE_MOVES[code]), SPHERE * length) });
  } else if (session.orbits && code in TURNS) {
    const [x, y] = TURNS[code].map((way) => -way * TURNING * seconds);
    if (session.pivot) session.stage({ camera: turned(camera, x, y, session.pivot) });
  } else if (code in WALKS) {
    session.stage({ camera: moved(camera, stride(camera, scale(WALKS[code], WALKING * length))) });
  } else {
    session.stage({ camera: turned(camera, TURNS[code][0] * TURNING * seconds, 0) });
  }
};
