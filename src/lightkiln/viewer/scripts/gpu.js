// The WebGL2 context: opening it, its textures and framebuffers, and waiting for it.
/** @import { Texture } from "./types.js" */

export const GL = globalThis.WebGL2RenderingContext;

const INSTEAD = "`lightkiln render` makes still pictures without it.";

/** @type {(canvas: HTMLCanvasElement) => WebGL2RenderingContext} */
export const openContext = (canvas) => {
  const options = { alpha: false, depth: false, antialias: false };
  const gl = canvas.getContext("webgl2", { ...options, powerPreference: "high-performance" });
  if (!gl) {
    throw new Error(
      "This page needs WebGL2, and this browser does not offer it. Turn on hardware acceleration " +
        `in its settings, or use a recent Chrome, Edge, Firefox or Safari. ${INSTEAD}`,
    );
  }
  if (!gl.getExtension("EXT_color_buffer_float")) {
    throw new Error(`This page needs WebGL2 that can draw into float textures. ${INSTEAD}`);
  }
  if (!globalThis.DecompressionStream) {
    throw new Error("This browser is too old to unpack the page. Use one from 2023 or later.");
  }
  gl.pixelStorei(GL.UNPACK_ALIGNMENT, 1);
  return gl;
};

/**
 * Whether the browser draws on the processor, for want of a graphics card.
 * @type {(gl: WebGL2RenderingContext) => boolean}
 */
export const isSoftware = (gl) => {
  const name = gl.getParameter(GL.RENDERER);
  // Firefox gives the real name at once, and logs a warning if it is asked the other way.
  const details = name.startsWith("WebKit") && gl.getExtension("WEBGL_debug_renderer_info");
  return /SwiftShader|llvmpipe/.test(
    details ? gl.getParameter(details.UNMASKED_RENDERER_WEBGL) : name,
  );
};

/**
 * An empty texture, left bound. It is an array if `size` has a third number.
 * @param {WebGL2RenderingContext} gl
 * @param {number} format
 * @param {number[]} size
 * @param {number} filter
 * @returns {Texture}
 */
export function newTexture(gl, format, [width, height, layers], filter = GL.NEAREST, levels = 1) {
  const most = gl.getParameter(GL.MAX_TEXTURE_SIZE);
  if (Math.max(width, height) > most && !gl.isContextLost()) {
    throw new Error(
      `This page needs a texture of ${width} × ${height}, and this device stops at ${most} a side. ` +
        "Write it again with a lower --texture-size or a smaller network.",
    );
  }
  const target = layers ? GL.TEXTURE_2D_ARRAY : GL.TEXTURE_2D;
  const handle = gl.createTexture();
  gl.bindTexture(target, handle);
  if (layers) gl.texStorage3D(target, levels, format, width, height, layers);
  else gl.texStorage2D(target, levels, format, width, height);
  gl.texParameteri(target, GL.TEXTURE_MIN_FILTER, levels > 1 ? GL.LINEAR_MIPMAP_LINEAR : filter);
  gl.texParameteri(target, GL.TEXTURE_MAG_FILTER, filter);
  gl.texParameteri(target, GL.TEXTURE_WRAP_S, GL.CLAMP_TO_EDGE);
  gl.texParameteri(target, GL.TEXTURE_WRAP_T, GL.CLAMP_TO_EDGE);
  return { handle, target };
}

/**
 * Numbers in rows of `width` texels, left bound. A Uint16Array holds half floats.
 * @param {WebGL2RenderingContext} gl
 * @param {Float32Array | Uint16Array} values
 * @param {number} channels
 * @param {number} width
 * @param {number} filter
 * @returns {Texture}
 */
export function dataTexture(gl, values, channels, width, filter = GL.NEAREST) {
  const isHalf = values instanceof Uint16Array;
  const formats = isHalf
    ? [GL.R16F, GL.RG16F, GL.RGB16F, GL.RGBA16F]
    : [GL.R32F, GL.RG32F, GL.RGB32F, GL.RGBA32F];
  const height = Math.ceil(values.length / channels / width);
  const padded = new (isHalf ? Uint16Array : Float32Array)(width * height * channels);
  padded.set(values);
  const texture = newTexture(gl, formats[channels - 1], [width, height], filter);
  const layout = [GL.RED, GL.RG, GL.RGB, GL.RGBA][channels - 1];
  const type = isHalf ? GL.HALF_FLOAT : GL.FLOAT;
  gl.texSubImage2D(GL.TEXTURE_2D, 0, 0, 0, width, height, layout, type, padded);
  return texture;
}

/**
 * Left bound. `layer` chooses one layer of array textures.
 * @param {WebGL2RenderingContext} gl
 * @param {Texture[]} colours
 * @param {Texture} [depth]
 * @returns {WebGLFramebuffer}
 */
export function newFramebuffer(gl, colours, depth, layer = 0) {
  const framebuffer = gl.createFramebuffer();
  gl.bindFramebuffer(GL.FRAMEBUFFER, framebuffer);
  /** @type {(texture: Texture, place: number) => number} */
  const attach = ({ handle, target }, place) => {
    if (target === GL.TEXTURE_2D) gl.framebufferTexture2D(GL.FRAMEBUFFER, place, target, handle, 0);
    else gl.framebufferTextureLayer(GL.FRAMEBUFFER, place, handle, 0, layer);
    return place;
  };
  const places = colours.map((texture, index) => attach(texture, GL.COLOR_ATTACHMENT0 + index));
  gl.drawBuffers(places.length ? places : [GL.NONE]);
  if (depth) attach(depth, GL.DEPTH_ATTACHMENT);
  return framebuffer;
}

/**
 * Resolves once the device has done all that it was asked, without blocking the page meanwhile.
 * @type {(gl: WebGL2RenderingContext) => Promise<void>}
 */
export const finished = async (gl) => {
  const fence = gl.fenceSync(GL.SYNC_GPU_COMMANDS_COMPLETE, 0);
  gl.flush();
  while (fence && gl.clientWaitSync(fence, 0, 0) === GL.TIMEOUT_EXPIRED) {
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
  gl.deleteSync(fence);
};

/**
 * Four floats for each pixel, from the bottom left.
 * @param {WebGL2RenderingContext} gl
 * @param {Texture} texture
 * @param {number[]} size
 * @returns {Promise<Float32Array>}
 */
export async function readPixels(gl, texture, [width, height]) {
  const pixels = new Float32Array(4 * width * height);
  const framebuffer = newFramebuffer(gl, [texture]);
  const buffer = gl.createBuffer();
  gl.bindBuffer(GL.PIXEL_PACK_BUFFER, buffer);
  gl.bufferData(GL.PIXEL_PACK_BUFFER, pixels.byteLength, GL.STREAM_READ);
  gl.readPixels(0, 0, width, height, GL.RGBA, GL.FLOAT, 0);
  gl.deleteFramebuffer(framebuffer);
  await finished(gl);
  gl.bindBuffer(GL.PIXEL_PACK_BUFFER, buffer);
  gl.getBufferSubData(GL.PIXEL_PACK_BUFFER, 0, pixels);
  gl.deleteBuffer(buffer);
  return pixels;
}
