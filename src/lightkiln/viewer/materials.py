"""A scene's materials, and their textures as picture files small enough for a page."""

import io
from typing import Any

import numpy as np
from PIL import Image

from lightkiln.maths.colour import linear_to_srgb, srgb_to_linear
from lightkiln.progress import note
from lightkiln.render.shading import normal_textures
from lightkiln.scene.model import Scene, Texture
from lightkiln.viewer.blobs import Blobs

# With mipmaps, about 700 MB of a graphics card's memory.
MAX_TEXELS = 1 << 27
_JPEG_QUALITY = 92
_LINEAR_OF_BYTE = srgb_to_linear(np.arange(256) / 255).astype(np.float32)


def pack_materials(scene: Scene, longest_side: int, blobs: Blobs) -> dict[str, Any]:
    normal_maps = normal_textures(scene)
    numbers: dict[Texture, int] = {}

    def number(texture: Texture | None) -> int | None:
        return None if texture is None else numbers.setdefault(texture, len(numbers))

    materials = [
        {
            "colour": [*material.base_colour, material.alpha],
            "emission": material.emission,
            "baseTexture": number(material.base_texture),
            "emissionTexture": number(material.emission_texture),
            "normalTexture": number(normal_maps.get(bumps))
            if (bumps := material.normal_map)
            else None,
            "normalScale": material.normal_scale,
            "doubleSided": material.double_sided,
            "alphaMode": material.alpha_mode,
            "alphaCutoff": material.alpha_cutoff,
            "transmission": material.transmission,
        }
        for material in scene.materials
    ]
    side = longest_side
    while sum(np.prod(_size(texture, side)) for texture in numbers) > MAX_TEXELS:
        side //= 2
    if side < longest_side:
        note(f"{scene.path}: has so many textures that the page shows them at {side} pixels a side")
    with_alpha = {m.base_texture for m in scene.materials if m.alpha_mode != "opaque"}
    directions = set(normal_maps.values())
    textures = [
        {
            "file": blobs.add_file(_encode(t, side, t not in directions, t in with_alpha)),
            "isColour": t not in directions,
            "wraps": [t.wrap_u, t.wrap_v],
        }
        for t in numbers
    ]
    return {"materials": materials, "textures": textures}


def _size(texture: Texture, longest_side: int) -> tuple[int, int]:
    height, width = texture.pixels.shape[:2]
    return min(width, longest_side), min(height, longest_side)


def _encode(texture: Texture, longest_side: int, is_colour: bool, with_alpha: bool) -> bytes:
    """As PNG, or as JPEG where that is smaller and no alpha is needed."""
    pixels, size = texture.pixels[..., : 3 + with_alpha], _size(texture, longest_side)
    if size != pixels.shape[1::-1]:
        channels = enumerate(np.moveaxis(pixels, 2, 0))
        pixels = np.dstack([_shrunk(c, size, is_colour and index < 3) for index, c in channels])
    image, exact, lossy = Image.fromarray(pixels), io.BytesIO(), io.BytesIO()
    image.save(exact, "PNG", compress_level=6 if with_alpha else 1)
    if with_alpha:
        return exact.getvalue()
    image.save(lossy, "JPEG", quality=_JPEG_QUALITY, subsampling=0, optimize=True)
    return min(exact.getvalue(), lossy.getvalue(), key=len)


def _shrunk(channel: np.ndarray, size: tuple[int, int], is_srgb: bool) -> np.ndarray:
    """Colours are averaged as light, or a fine pattern would come out darker than it bakes."""
    if not is_srgb:
        return np.asarray(Image.fromarray(channel).resize(size, Image.Resampling.BOX))
    light = Image.fromarray(_LINEAR_OF_BYTE[channel]).resize(size, Image.Resampling.BOX)
    return np.rint(255 * linear_to_srgb(np.asarray(light))).astype(np.uint8)
