// Reads the binary data that blobs.py stored in the page.
/** @import { Rows } from "./types.js" */
import { part } from "./elements.js";

/** @type {(number: number) => Blob} */
export const readFile = (number) => {
  const text = atob(part(`blob-${number}`).textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new Blob([bytes]);
};

/** @type {(rows: Rows) => Promise<ArrayBuffer>} */
export const readRows = async ({ number, stride }) => {
  const inflated = readFile(number).stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(inflated).arrayBuffer());
  const bytes = new Uint8Array(planes.length);
  for (let plane = 0, from = 0; plane < stride; plane++) {
    for (let to = plane; to < bytes.length; to += stride) bytes[to] = planes[from++];
  }
  return bytes.buffer;
};
