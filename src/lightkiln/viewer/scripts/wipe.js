// The divider between two networks, and the key to the heat map that can take its place.
/** @import { Session } from "./session.js" */
import { find, part } from "./elements.js";
import { HEAT_COLOURS, SHOWN } from "./film.js";

/** @type {Record<string, number>} */
const NUDGES = { ArrowLeft: -0.02, ArrowRight: 0.02, Home: -1, End: 1 };

/** @type {(session: Session) => void} */
export const connectWipe = (session) => {
  const wipe = part("wipe");
  wipe.addEventListener("pointerdown", (event) => {
    // Taking the focus would turn the arrow keys from walking to wiping.
    event.preventDefault();
    wipe.setPointerCapture(event.pointerId);
  });
  wipe.addEventListener("pointermove", (event) => {
    if (wipe.hasPointerCapture(event.pointerId))
      session.adjust({ wipe: event.clientX / innerWidth });
  });
  wipe.addEventListener("keydown", ({ key }) =>
    session.adjust({ wipe: session.look.wipe + (NUDGES[key] ?? 0) }),
  );

  const hottest = find("hottest", HTMLSelectElement);
  hottest.addEventListener("change", () => session.adjust({ hottest: Number(hottest.value) }));
  const stops = HEAT_COLOURS.map((colour) => `rgb(${colour})`);
  part("heat-colours").style.background = `linear-gradient(to right, ${stops})`;

  session.addEventListener("change", () => {
    const { look, staging, content } = session;
    wipe.hidden = !session.compares || look.shown === SHOWN.change || look.shown === SHOWN.direct;
    wipe.style.left = `${100 * look.wipe}%`;
    wipe.setAttribute("aria-valuenow", (100 * look.wipe).toFixed(0));
    part("left-name").textContent = content.networks[staging.left].name;
    part("right-name").textContent = content.networks[staging.right].name;
    part("heat-key").hidden = look.shown !== SHOWN.change;
  });
};
