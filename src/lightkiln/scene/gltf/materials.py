"""glTF materials as diffuse colour, emission and what they let through."""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import compress
from typing import Any
from urllib.parse import unquote

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.maths.box import vector
from lightkiln.progress import warn
from lightkiln.scene.gltf.document import Document
from lightkiln.scene.gltf.entry import Entry
from lightkiln.scene.limits import MAX_TEXELS, check_limit
from lightkiln.scene.lost_textures import without_textures
from lightkiln.scene.model import Material, NormalMap, Texture, Wrap

_WRAPS: dict[int, Wrap] = {10497: "repeat", 33071: "clamp", 33648: "mirror"}
_ALPHA_MODES: dict[str, Any] = {"OPAQUE": "opaque", "MASK": "mask", "BLEND": "blend"}
_GLASS, _LEAF = "KHR_materials_transmission", "KHR_materials_diffuse_transmission"
_NEAREST = 9728
_LARGEST_ENLARGED_SIDE, _MOST_ENLARGEMENT = 1024, 32


def texture_slots(material: Entry) -> tuple[Entry, ...]:
    """The textures that a bake reads, empty where unused.

    They are base colour, emission, transmission, metalness, diffuse transmission and its colour.
    """
    holder, prefix = _diffuse(material)
    unused = Entry(material.path, "", {})
    glass, leaf = map(material.extension, (_GLASS, _LEAF))
    is_glass = glass.amount("transmissionFactor", 0) > 0
    is_leaf = leaf.amount("diffuseTransmissionFactor", 0) > 0
    may_be_metal = (is_glass or is_leaf) and _metalness(material) > 0
    return (
        holder.child(f"{prefix}Texture"),
        material.child("emissiveTexture") if _emission(material).any() else unused,
        glass.child("transmissionTexture") if is_glass else unused,
        holder.child("metallicRoughnessTexture") if may_be_metal else unused,
        leaf.child("diffuseTransmissionTexture") if is_leaf else unused,
        leaf.child("diffuseTransmissionColorTexture") if is_leaf else unused,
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
        self._normal_maps: dict[tuple[str, ...], NormalMap] = {}
        self._texels = 0

    def read(self, entry: Entry) -> Material:
        if entry.place not in self._materials:
            self._materials[entry.place] = self._material(entry)
        return self._materials[entry.place]

    def _material(self, entry: Entry) -> Material:
        holder, prefix = _diffuse(entry)
        *colour, alpha = holder.colour(f"{prefix}Factor", (1, 1, 1, 1))
        slots, document = texture_slots(entry), self._document
        lost = [bool(slot) and document.lacks(image_of(document, slot)) for slot in slots]
        base, glow, *filters = (
            self._texture(slot) if slot and not gone else None
            for slot, gone in zip(slots, lost, strict=True)
        )
        material = Material(
            name=entry.name or entry.place,
            base_colour=vector(colour),
            base_texture=base,
            emission=vector(_emission(entry)),
            emission_texture=glow,
            double_sided=entry.flag("doubleSided", False),
            alpha=min(alpha, 1.0),
            alpha_mode=_ALPHA_MODES[entry.choice("alphaMode", _ALPHA_MODES, "OPAQUE")],
            alpha_cutoff=entry.amount("alphaCutoff", 0.5),
            unlit=_is_unlit(entry),
            casts_shadow=_casts_shadow(entry),
            normal_map=self._normal_map(entry.child("normalTexture")),
            normal_scale=entry.child("normalTexture").number("scale", 1),
        )
        material = _letting_through(entry, material, *filters)
        if any(lost):
            names = [_lost_name(image_of(document, slot)) for slot in compress(slots, lost)]
            return without_textures(material, names, *lost[:2])
        return material

    def _normal_map(self, slot: Entry) -> NormalMap | None:
        """One that is missing or cannot be read must not stop a bake, which does not use it."""
        with suppress(LightkilnError):
            image, wraps = image_of(self._document, slot), self._sampler(slot)[:2]
            if (key := (image.place, *wraps)) not in self._normal_maps:
                self._normal_maps[key] = NormalMap(*self._encoded(image), wraps)
            return self._normal_maps[key]
        return None

    def _sampler(self, slot: Entry) -> tuple[Wrap, Wrap, bool]:
        """The two wrap modes, and whether texels are drawn as blocks."""
        document = self._document
        texture, sampler = document.follow(slot, "index", "textures"), Entry(document.path, "", {})
        if "sampler" in texture:
            sampler = document.follow(texture, "sampler", "samplers")
        wrap_u, wrap_v = (_WRAPS[sampler.choice(key, _WRAPS, 10497)] for key in ("wrapS", "wrapT"))
        return wrap_u, wrap_v, sampler.integer("magFilter", 0) == _NEAREST

    def _texture(self, slot: Entry) -> Texture:
        document = self._document
        image, (wrap_u, wrap_v, blocky) = image_of(document, slot), self._sampler(slot)
        key = (image.place, wrap_u, wrap_v, blocky)
        if key not in self._textures:
            pixels = _enlarged(self._pixels(image)) if blocky else self._pixels(image)
            self._texels += pixels.size // 4
            check_limit(document.path, self._texels, MAX_TEXELS, "texels or more")
            self._textures[key] = Texture(pixels, wrap_u, wrap_v)
        return self._textures[key]

    def _pixels(self, image: Entry) -> np.ndarray:
        from lightkiln.formats.images import decode_image

        if image.place not in self._images:
            self._images[image.place] = decode_image(*self._encoded(image))
        return self._images[image.place]

    def _encoded(self, image: Entry) -> tuple[bytes, str]:
        """The picture's file, and what to call it."""
        document = self._document
        if "uri" in image:
            data = document.content(image, "texture")
        else:
            data = bytes(document.view(image.integer("bufferView")))
        return data, str(document.file_of(image, "texture") or f"{document.path}: {image.place}")


def _diffuse(material: Entry) -> tuple[Entry, str]:
    """Where the diffuse colour is, and how its fields' names begin."""
    if "KHR_materials_pbrSpecularGlossiness" in material.child("extensions"):
        return material.extension("KHR_materials_pbrSpecularGlossiness"), "diffuse"
    return material.child("pbrMetallicRoughness"), "baseColor"


def _letting_through(entry: Entry, material: Material, *textures: Texture | None) -> Material:
    """Only the share that is not metal lets light through."""
    glass, leaf = map(entry.extension, (_GLASS, _LEAF))
    clear, scattered = (
        min(glass.amount("transmissionFactor", 0), 1.0),
        min(leaf.amount("diffuseTransmissionFactor", 0), 1.0),
    )
    if not clear and not scattered:
        return material
    label = f"{entry.path}: material {entry.name!r}"
    if any(texture and np.ptp(texture.pixels, axis=(0, 1)).any() for texture in textures):
        warn(
            f"{label} has a texture for how much light passes through it, which a bake cannot "
            "follow, so the whole material takes its average transmission"
        )
    clearness, metal, thinness = (
        texture.pixels[..., channel].mean() / 255 if texture else 1.0
        for texture, channel in zip(textures, (0, 2, 3), strict=False)
    )
    tint = np.minimum(leaf.colour("diffuseTransmissionColorFactor", (1, 1, 1)), 1)
    if textures[3]:
        tint = tint * textures[3].mean()[:3]
    dielectric = 1 - min(_metalness(entry), 1.0) * metal
    if dielectric == 0:
        warn(f"{label} has transmission but is all metal, which is opaque; set metallicFactor to 0")
    return replace(
        material,
        transmission=float(clear * clearness * dielectric),
        diffuse_transmission=float(scattered * thinness * dielectric),
        diffuse_transmission_colour=vector(tint),
    )


def _lost_name(image: Entry) -> str:
    name = unquote(image.text("uri"))
    return f"{name} (download it first)" if name.lower().startswith(("http:", "https:")) else name


def _metalness(material: Entry) -> float:
    holder, prefix = _diffuse(material)
    return holder.amount("metallicFactor", 1) if prefix == "baseColor" else 0.0


def _casts_shadow(entry: Entry) -> bool:
    """The Unity exporter's mark for Cast Shadows Off. Other tools may put anything in extras."""
    extras = entry.fields.get("extras")
    return not (isinstance(extras, dict) and extras.get("castsShadow") is False)


def _is_unlit(material: Entry) -> bool:
    return "KHR_materials_unlit" in material.child("extensions")


def _emission(material: Entry) -> np.ndarray:
    # An unlit material's emission is only a fallback, for viewers that lack the extension.
    if _is_unlit(material):
        return np.zeros(3)
    strength = material.extension("KHR_materials_emissive_strength").amount("emissiveStrength", 1)
    return np.multiply(material.colour("emissiveFactor", (0, 0, 0)), strength)


def _enlarged(pixels: np.ndarray) -> np.ndarray:
    """The tracer filters bilinearly; larger texels keep a palette's colours from mixing."""
    factor = min(_LARGEST_ENLARGED_SIDE // max(pixels.shape[:2]), _MOST_ENLARGEMENT)
    return pixels.repeat(factor, axis=0).repeat(factor, axis=1) if factor > 1 else pixels
