// Saving the view as lines for params.yaml. A page cannot write that file, so the user pastes them.
/** @import { Session } from "./session.js" */
/** @import { SavedView } from "./types.js" */
import { find, part } from "./elements.js";
import { add } from "./vector.js";
import { inScene } from "./wording.js";

// In players' heights; far enough that rounding the point hardly turns the camera.
const LOOK_DISTANCE = 5;

/** @type {(session: Session) => void} */
export const connectSaving = (session) => {
  const { content } = session;
  const dialog = find("saving", HTMLDialogElement);
  const name = find("view-name", HTMLInputElement);
  const [cameras, viewpoints] = ["views-text", "viewpoints-text"].map((id) =>
    find(id, HTMLTextAreaElement),
  );
  // The lines replace those in params.yaml, so they repeat what is there and what was copied before.
  const saved = structuredClone(content.saved);

  /** @returns {SavedView} */
  const current = () => {
    const { position, forward, fov } = session.staging.camera;
    return {
      name: name.value.trim() || "view",
      position: inScene(content, position),
      look_at: inScene(content, add(position, forward, LOOK_DISTANCE * content.playerHeight)),
      fov: Number(((180 * fov) / Math.PI).toFixed(2)),
    };
  };
  const withCurrent = () => {
    const view = current();
    return {
      views: [...saved.views.filter((other) => other.name !== view.name), view],
      viewpoints: [
        ...saved.viewpoints.filter((other) => String(other) !== String(view.position)),
        view.position,
      ],
    };
  };
  const write = () => {
    const all = withCurrent();
    cameras.value = `views: [${all.views.map(viewText).join(", ")}]`;
    viewpoints.value = `viewpoints: [${all.viewpoints.map(listText).join(", ")}]`;
  };

  part("save-view").addEventListener("click", () => {
    let number = 1;
    while (saved.views.some((view) => view.name === `view-${number}`)) number++;
    name.value = `view-${number}`;
    part("copied").textContent = "";
    write();
    dialog.showModal();
    name.select();
  });
  name.addEventListener("input", write);
  cameras.addEventListener("copy", () => Object.assign(saved, { views: withCurrent().views }));
  viewpoints.addEventListener("copy", () =>
    Object.assign(saved, { viewpoints: withCurrent().viewpoints }),
  );
  for (const [id, area] of Object.entries({
    "copy-views": cameras,
    "copy-viewpoints": viewpoints,
  })) {
    part(id).addEventListener("click", () => {
      area.select();
      // Unlike navigator.clipboard, this works from a plain http server too.
      const isCopied = document.execCommand("copy");
      part("copied").textContent = isCopied ? "Copied." : "Press Ctrl+C to copy the selected line.";
    });
  }
};

/** @type {(values: number[]) => string} */
const listText = (values) => `[${values.join(", ")}]`;

/**
 * The name is quoted as in JSON, which YAML reads, with all that is not plainly printable escaped.
 * @type {(view: SavedView) => string}
 */
const viewText = ({ name, position, look_at, fov }) => {
  const quoted = JSON.stringify(name).replace(
    /[\u007f-\u00a0\u2028\u2029\ufeff\ufffe\uffff]/g,
    (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `{name: ${quoted}, position: ${listText(position)}, look_at: ${listText(look_at)}, fov: ${fov}}`;
};
