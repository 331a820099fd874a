// Starts the viewer, or says plainly why it cannot.
/** @import { Content, Vector } from "./types.js" */
import { find, part } from "./elements.js";
import { Frames } from "./frames.js";
import { GL, isSoftware, openContext } from "./gpu.js";
import { listenToKeys } from "./keys.js";
import { connectPanel } from "./panel.js";
import { listenToPointers } from "./pointers.js";
import { connectReadout } from "./readout.js";
import { Renderer } from "./renderer.js";
import { connectSaving } from "./saving.js";
import { Session } from "./session.js";
import { subtract } from "./vector.js";
import { connectWipe } from "./wipe.js";

const OUT_OF_MEMORY =
  "The graphics device gave up, most likely because it ran out of memory. Close other 3D programs " +
  "and reload, or write the page again with a lower --texture-size or fewer meshes (--exclude).";

/** @type {(message: string) => void} */
const report = (message) => {
  if (document.body.dataset.state !== "failed") part("message").textContent = message;
};

/** @type {(cause: unknown) => void} */
const fail = (cause) => {
  report(cause instanceof Error ? cause.message : String(cause));
  document.body.dataset.state = "failed";
};

const start = async () => {
  const canvas = find("picture", HTMLCanvasElement);
  const gl = openContext(canvas);
  canvas.addEventListener("webglcontextlost", () => fail(OUT_OF_MEMORY));
  /** @type {Content} */
  const content = JSON.parse(part("content").textContent ?? "");
  const renderer = await Renderer.load(gl, content, report);
  const session = new Session(canvas, content, renderer);
  report("Preparing the network and the shadows…");
  await Promise.all([
    renderer.network(session.staging.left),
    renderer.network(session.staging.right),
  ]);
  await renderer.follow(session.lens);
  if (gl.getError() === GL.OUT_OF_MEMORY || gl.isContextLost()) throw new Error(OUT_OF_MEMORY);

  part("no-card").hidden = !isSoftware(gl);
  connectPanel(session);
  connectWipe(session);
  connectSaving(session);
  listenToPointers(session, connectReadout(session));
  await session.jumpTo(content.firstCamera);
  const frames = new Frames(session, listenToKeys(session));
  session.addEventListener("change", () => frames.wake());
  addEventListener("resize", () => session.adjust({}));
  session.adjust({});

  /** @type {(positions: Vector[], normals: Vector[], network?: number) => Promise<number[][]>} */
  const irradiance = async (positions, normals, network = 0) => {
    const points = positions.map((position) => subtract(position, content.centre));
    return (await renderer.network(network)).query(points, normals);
  };
  Object.assign(globalThis, { lightkiln: { irradiance } });
  if (document.body.dataset.state !== "failed") document.body.dataset.state = "ready";
};

addEventListener("unhandledrejection", (event) => fail(event.reason));
start().catch(fail);
