// The panel of controls. Each one changes the session, and shows what the session holds.
/** @import { Session } from "./session.js" */
import { find, part } from "./elements.js";
import { SHOWN } from "./film.js";
import { fileSize, inScene } from "./wording.js";

// The exposure slider reaches this many stops either side of the cameras' own.
const STOPS = 6;

/** @type {(session: Session) => void} */
export const connectPanel = (session) => {
  const { content } = session;
  const [cameras, shown, left, right, movement] = [
    "camera",
    "shown",
    "left",
    "right",
    "movement",
  ].map((id) => find(id, HTMLSelectElement));
  const [exposure, speed, sphere, plain] = ["exposure", "speed", "sphere", "plain"].map((id) =>
    find(id, HTMLInputElement),
  );
  cameras.append(...content.cameras.map(({ name }, number) => new Option(name, String(number))));
  for (const list of [left, right]) {
    list.append(
      ...content.networks.map(({ name, bytes }) => new Option(`${name} (${fileSize(bytes)})`)),
    );
  }
  part("networks").hidden = content.networks.length < 2;
  shown.options[SHOWN.change].hidden = content.networks.length < 2;
  find("panel", HTMLDetailsElement).open = innerWidth > 700;

  cameras.addEventListener("change", () => session.jumpTo(Number(cameras.value)));
  movement.addEventListener("change", () => session.setOrbiting(movement.value === "orbit"));
  shown.addEventListener("change", () => session.adjust({ shown: shown.selectedIndex }));
  left.addEventListener("change", () => session.stage({ left: left.selectedIndex }));
  right.addEventListener("change", () => session.stage({ right: right.selectedIndex }));
  exposure.addEventListener("input", () => session.adjust({ exposure: exposure.valueAsNumber }));
  speed.addEventListener("input", () =>
    Object.assign(session, { speed: 2 ** speed.valueAsNumber }),
  );
  sphere.addEventListener("change", () => session.toggleSphere());
  plain.addEventListener("change", () => session.stage({ plain: plain.checked }));
  part("fit-exposure").addEventListener("click", () => session.fitExposure());
  // A list with the focus would take the letters that walk as the start of a choice.
  for (const list of document.querySelectorAll("select")) {
    list.addEventListener("keydown", (event) => /^\S$/.test(event.key) && event.preventDefault());
  }

  session.addEventListener("change", () => {
    const { staging, look, cameraNumber } = session;
    cameras.value =
      staging.camera === content.cameras[cameraNumber].camera ? String(cameraNumber) : "moved";
    movement.value = session.orbits ? "orbit" : "walk";
    shown.selectedIndex = look.shown;
    shown.options[SHOWN.change].disabled = !session.compares;
    left.selectedIndex = staging.left;
    right.selectedIndex = staging.right;
    sphere.checked = staging.sphere !== null;
    plain.checked = staging.plain;

    const metered = content.cameras.map((camera) => camera.exposure ?? look.exposure);
    if (
      !exposure.min ||
      look.exposure < Number(exposure.min) ||
      look.exposure > Number(exposure.max)
    ) {
      exposure.min = String(Math.floor(Math.min(...metered, look.exposure)) - STOPS);
      exposure.max = String(Math.ceil(Math.max(...metered, look.exposure)) + STOPS);
    }
    exposure.valueAsNumber = look.exposure;
    part("exposure-value").textContent =
      `${look.exposure < 0 ? "" : "+"}${look.exposure.toFixed(1)}`;
    part("camera-position").textContent = inScene(content, staging.camera.position).join(", ");
    part("sphere-position").textContent = staging.sphere
      ? inScene(content, staging.sphere).join(", ")
      : "";

    const networks = [staging.left, staging.right].map((number) => content.networks[number]);
    part("surfaces-only").hidden = !(
      staging.sphere && networks.some((network) => network.mode === "surface")
    );
    part("holds-direct").hidden = !(
      look.shown === SHOWN.indirect && networks.some((n) => n.includesDirect)
    );
  });
};
