"""glTF materials as diffuse colour, emission and what they let through."""

import math
from typing import Any

import numpy as np

from lightkiln.maths.box import vector
from lightkiln.progress import warn
from lightkiln.scene.gltf.document import Document
from lightkiln.scene.gltf.entry import Entry
from lightkiln.scene.limits import MAX_TEXELS, check_limit
from lightkiln.scene.model import Material, Texture, Wrap

_WRAPS: dict[int, Wrap] = {10497: "repeat", 33071: "clamp", 33648: "mirror"}
_ALPHA_MODES: dict[str, Any] = {"OPAQUE": "opaque", "MASK": "mask", "BLEND": "blend"}
_NEAREST = 9728
_LARGEST_ENLARGED_SIDE, _MOST_ENLARGEMENT = 1024, 32


def texture_slots(material: Entry) -> tuple[Entry, Entry, Entry]:
    """The base, emission and transmission textures that a bake reads; empty where unused."""
    holder, prefix = _diffuse(material)
    glass, unused = material.extension("KHR_materials_transmission"), Entry(material.path, "", {})
    return (
        holder.child(f"{prefix}Texture"),
        material.child("emissiveTexture") if _emission(material).any() else unused,
        glass.child("transmissionTexture") if glass.amount("transmissionFactor", 0) else unused,
    )


def image_of(document: Document, slot: Entry) -> Entry:
    texture = document.follow(slot, "index", "textures")
    for holder in (texture, *map(texture.extension, ("EXT_texture_webp", "MSFT_texture_dds"))):
        if "source" in holder:
            return document.follow(holder, "source", "images")
    if texture.extension("KHR_texture_basisu"):
        raise texture.error(
            "is KTX2 (KHR_texture_basisu), which is not supported; export PNG or JPEG textures"
        )
    raise texture.error("has no image")


def uv_attribute(slot: Entry) -> str:
    transform = slot.extension("KHR_texture_transform")
    return f"TEXCOORD_{transform.integer('texCoord', slot.integer('texCoord', 0))}"


def transform_uvs(slot: Entry, uvs: np.ndarray) -> np.ndarray:
    transform = slot.extension("KHR_texture_transform")
    angle = transform.number("rotation", 0.0)
    cos, sin = math.cos(angle), math.sin(angle)
    scaled = uvs * transform.numbers("scale", (1, 1))
    return scaled @ np.array([[cos, -sin], [sin, cos]]) + transform.numbers("offset", (0, 0))


class MaterialReader:
    """Decodes each material and image once, and only if it is asked for."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._materials: dict[str, Material] = {}
        self._textures: dict[tuple[str, Wrap, Wrap, bool], Texture] = {}
        self._images: dict[str, np.ndarray] = {}
        self._texels = 0

    def read(self, entry: Entry) -> Material:
        if entry.place not in self._materials:
            self._materials[entry.place] = self._material(entry)
        return self._materials[entry.place]

    def _material(self, entry: Entry) -> Material:
        holder, prefix = _diffuse(entry)
        *colour, alpha = holder.colour(f"{prefix}Factor", (1, 1, 1, 1))
        base, glow, clearness = (self._texture(s) if s else None for s in texture_slots(entry))
        transmission = entry.extension("KHR_materials_transmission").amount("transmissionFactor", 0)
        if clearness:
            reds = clearness.pixels[..., 0]
            transmission *= float(reds.mean()) / 255
            if reds.min() < reds.max():
                warn(f"{entry.path}: material {entry.name!r} takes its average transmission")
        return Material(
            name=entry.name or entry.place,
            base_colour=vector(colour),
            base_texture=base,
            emission=vector(_emission(entry)),
            emission_texture=glow,
            double_sided=entry.flag("doubleSided", False),
            alpha=min(alpha, 1.0),
            alpha_mode=_ALPHA_MODES[entry.choice("alphaMode", _ALPHA_MODES, "OPAQUE")],
            alpha_cutoff=entry.amount("alphaCutoff", 0.5),
            transmission=min(transmission, 1.0),
        )

    def _texture(self, slot: Entry) -> Texture:
        document = self._document
        texture, image = document.follow(slot, "index", "textures"), image_of(document, slot)
        sampler = Entry(document.path, "", {})
        if "sampler" in texture:
            sampler = document.follow(texture, "sampler", "samplers")
        wrap_u, wrap_v = (_WRAPS[sampler.choice(key, _WRAPS, 10497)] for key in ("wrapS", "wrapT"))
        blocky = sampler.integer("magFilter", 0) == _NEAREST
        key = (image.place, wrap_u, wrap_v, blocky)
        if key not in self._textures:
            pixels = _enlarged(self._pixels(image)) if blocky else self._pixels(image)
            self._texels += pixels.size // 4
            check_limit(document.path, self._texels, MAX_TEXELS, "texels or more")
            self._textures[key] = Texture(pixels, wrap_u, wrap_v)
        return self._textures[key]

    def _pixels(self, image: Entry) -> np.ndarray:
        from lightkiln.formats.images import decode_image

        document = self._document
        if image.place not in self._images:
            if "uri" in image:
                data = document.content(image, "texture")
            else:
                data = bytes(document.view(image.integer("bufferView")))
            label = document.file_of(image, "texture") or f"{document.path}: {image.place}"
            self._images[image.place] = decode_image(data, str(label))
        return self._images[image.place]


def _diffuse(material: Entry) -> tuple[Entry, str]:
    """Where the diffuse colour is, and how its fields' names begin."""
    if "KHR_materials_pbrSpecularGlossiness" in material.child("extensions"):
        return material.extension("KHR_materials_pbrSpecularGlossiness"), "diffuse"
    return material.child("pbrMetallicRoughness"), "baseColor"


def _emission(material: Entry) -> np.ndarray:
    strength = material.extension("KHR_materials_emissive_strength").amount("emissiveStrength", 1)
    return np.multiply(material.colour("emissiveFactor", (0, 0, 0)), strength)


def _enlarged(pixels: np.ndarray) -> np.ndarray:
    """The tracer filters bilinearly; larger texels keep a palette's colours from mixing."""
    factor = min(_LARGEST_ENLARGED_SIDE // max(pixels.shape[:2]), _MOST_ENLARGEMENT)
    return pixels.repeat(factor, axis=0).repeat(factor, axis=1) if factor > 1 else pixels
