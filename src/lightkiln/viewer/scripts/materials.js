// The scene's textures, and each material as uniforms for shaders/material.glsl.
/** @import { Content, Material, Picture, Texture, Uniforms } from "./types.js" */
import { readFile } from "./blobs.js";
import { dataTexture, GL, newTexture } from "./gpu.js";

const ANISOTROPY = 8;

/** @type {(material: Material) => boolean} */
export const isGlass = (material) => material.alphaMode === "blend" || material.transmission > 0;

/** @type {(gl: WebGL2RenderingContext, content: Content) => Promise<Uniforms[]>} */
export const loadMaterials = async (gl, content) => {
  /** @type {Texture[]} */
  const textures = [];
  for (const picture of content.textures) textures.push(await loadTexture(gl, picture));
  const white = dataTexture(gl, new Float32Array([1, 1, 1, 1]), 4, 1);
  /** @type {(number: number | null) => Texture} */
  const texture = (number) => (number === null ? white : textures[number]);
  return content.materials.map((material) => ({
    baseColour: material.colour,
    emission: material.emission,
    baseTexture: texture(material.baseTexture),
    emissionTexture: texture(material.emissionTexture),
    normalTexture: texture(material.normalTexture),
    hasNormalTexture: material.normalTexture !== null,
    normalScale: material.normalScale,
    doubleSided: material.doubleSided,
    alphaMode: ["opaque", "mask", "blend"].indexOf(material.alphaMode),
    alphaCutoff: material.alphaCutoff,
    transmission: material.transmission,
  }));
};

/** @type {(gl: WebGL2RenderingContext, picture: Picture) => Promise<Texture>} */
const loadTexture = async (gl, { file, isColour, wraps }) => {
  const image = await createImageBitmap(readFile(file), {
    premultiplyAlpha: "none",
    colorSpaceConversion: "none",
  });
  const size = [image.width, image.height];
  const levels = 1 + Math.floor(Math.log2(Math.max(...size)));
  const texture = newTexture(gl, isColour ? GL.SRGB8_ALPHA8 : GL.RGBA8, size, GL.LINEAR, levels);
  gl.texSubImage2D(GL.TEXTURE_2D, 0, 0, 0, GL.RGBA, GL.UNSIGNED_BYTE, image);
  image.close();
  gl.generateMipmap(GL.TEXTURE_2D);
  const modes = { repeat: GL.REPEAT, clamp: GL.CLAMP_TO_EDGE, mirror: GL.MIRRORED_REPEAT };
  gl.texParameteri(GL.TEXTURE_2D, GL.TEXTURE_WRAP_S, modes[wraps[0]]);
  gl.texParameteri(GL.TEXTURE_2D, GL.TEXTURE_WRAP_T, modes[wraps[1]]);
  const sharper = gl.getExtension("EXT_texture_filter_anisotropic");
  if (sharper) gl.texParameterf(GL.TEXTURE_2D, sharper.TEXTURE_MAX_ANISOTROPY_EXT, ANISOTROPY);
  return texture;
};
