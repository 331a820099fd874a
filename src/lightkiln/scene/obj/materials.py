"""What an MTL definition means for diffuse light, allowing for each exporter's habits."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from lightkiln.formats.text import decode
from lightkiln.maths.box import vector
from lightkiln.progress import warn
from lightkiln.scene.limits import MAX_TEXELS, check_limit
from lightkiln.scene.lost_textures import without_textures
from lightkiln.scene.model import DEFAULT_GREY, Material, NormalMap, Texture, Wrap
from lightkiln.scene.obj.library import Definition, TextureMap

BAKED_MAPS = (b"map_kd", b"map_d", b"map_ke")

_REFRACTING, _TRANSPARENT = (6, 7), (4, 6, 7, 9)
_SHARE_OF_HARD_TEXELS_IN_A_MASK = 0.75


@dataclass(frozen=True)
class MappedMaterial:
    material: Material
    base_map: TextureMap | None = None
    emission_map: TextureMap | None = None
    normal_map: TextureMap | None = None

    @property
    def is_textured(self) -> bool:
        return bool(self.base_map or self.emission_map or self.normal_map)


def mapped_uvs(texture: TextureMap | None, uvs: np.ndarray | None) -> np.ndarray | None:
    if texture is None or uvs is None:
        return None
    moved = uvs * texture.numbers("s", (1, 1)) + texture.numbers("o", (0, 0))
    # OBJ counts rows from the bottom.
    return moved * (1, -1) + (0, 1)


class MaterialReader:
    """Decodes each texture once."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._textures: dict[str, Texture] = {}
        self._normal_maps: dict[Path, NormalMap] = {}
        self._texels = 0

    def read(self, definition: Definition) -> MappedMaterial:
        colour_map, alpha_map, glow_map = map(definition.texture, BAKED_MAPS)
        lost = [definition.lost_texture(key) for key in BAKED_MAPS]
        colour = _factor(definition.colour(b"kd"), colour_map or lost[0]) or DEFAULT_GREY
        if max(colour) > 2:
            raise definition.error(b"kd", "is not a colour from 0 to 1")
        material = Material(
            name=decode(definition.name),
            base_colour=vector(colour),
            base_texture=self._texture(colour_map, alpha_map),
            emission=vector(_factor(definition.colour(b"ke"), glow_map) or (0, 0, 0)),
            emission_texture=self._texture(glow_map, None),
        )
        material = _see_through(definition, material, alpha_map is not None)
        if colour_map and alpha_map and _placement(colour_map) != _placement(alpha_map):
            warn(
                f"{definition.label}: its opacity texture (map_d) is given the scale and offset "
                "of its colour texture (map_Kd), as a bake needs them to be the same"
            )
        for key in definition.map_keys():
            if key not in BAKED_MAPS and (name := definition.lost_texture(key)):
                warn(
                    f"{definition.path}: the texture {name} is missing, but a bake does not use it"
                )
        if names := list(filter(None, lost)):
            material = without_textures(material, names, bool(lost[0]), bool(lost[2]))
        if bumps := _normal_map(definition):
            if bumps.file not in self._normal_maps:
                self._normal_maps[bumps.file] = NormalMap(bumps.file.read_bytes(), str(bumps.file))
            image, strength = self._normal_maps[bumps.file], bumps.numbers("bm", (1, 1))[0]
            material = replace(material, normal_map=image, normal_scale=strength)
        return MappedMaterial(material, colour_map or alpha_map, glow_map, bumps)

    def _texture(self, colour: TextureMap | None, alpha: TextureMap | None) -> Texture | None:
        if (leading := colour or alpha) is None:
            return None
        key = repr(
            [
                (m.file, m.word("clamp"), m.word("imfchan"), m.options.get("mm")) if m else None
                for m in (colour, alpha)
            ]
        )
        if key not in self._textures:
            pixels = _pixels(colour) if colour else np.full((1, 1, 4), 255, np.uint8)
            if alpha:
                pixels = _with_alpha(pixels, _coverage(alpha))
            self._texels += pixels.size // 4
            check_limit(self._path, self._texels, MAX_TEXELS, "texels or more")
            wrap: Wrap = "clamp" if leading.word("clamp") == "on" else "repeat"
            self._textures[key] = Texture(pixels, wrap, wrap)
        return self._textures[key]


def _normal_map(definition: Definition) -> TextureMap | None:
    return next(filter(None, map(definition.texture, (b"norm", b"map_bump", b"bump"))), None)


def _factor(colour: list[float] | None, texture: TextureMap | str | None) -> list[float] | None:
    """Maya and 3ds Max write black beside a texture that replaces the colour."""
    return [1.0, 1.0, 1.0] if texture and not any(colour or ()) else colour


def _placement(texture: TextureMap) -> tuple[float, ...]:
    return *texture.numbers("s", (1, 1)), *texture.numbers("o", (0, 0))


def _see_through(definition: Definition, material: Material, has_alpha_map: bool) -> Material:
    model, tint = definition.number(b"illum"), definition.colour(b"tf")
    opacity = _opacity(definition, model in _TRANSPARENT)
    if has_alpha_map and material.base_texture:
        alphas = material.base_texture.pixels[..., 3]
        hard = np.mean((alphas < 32) | (alphas > 223)) >= _SHARE_OF_HARD_TEXELS_IN_A_MASK
        opacity = opacity or 1.0
        return replace(
            material, alpha=opacity, alpha_mode="mask" if hard and opacity == 1 else "blend"
        )
    if opacity == 1 and model == 4 and tint and definition.number(b"ni") == 1:
        # Maya gives every material `illum 4` and `Ni 1`, and writes its opacity as Tf.
        opacity = min(sum(tint) / 3, 1.0) or 1.0
    elif opacity == 1 and (model in _REFRACTING or (model in _TRANSPARENT and any(tint or ()))):
        passed = np.minimum(tint if tint and any(tint) else (1, 1, 1), 1)
        return replace(material, base_colour=vector(passed), transmission=1.0)
    if opacity == 0:
        warn(f"{definition.label} is wholly transparent, and neither blocks nor reflects light")
    return material if opacity == 1 else replace(material, alpha=opacity, alpha_mode="blend")


def _opacity(definition: Definition, is_glass: bool) -> float:
    """Tr should be 1 - d, but some exporters write it equal to d."""
    dissolve, transparency = definition.number(b"d"), definition.number(b"tr")
    for key, value in ((b"d", dissolve), (b"tr", transparency)):
        if value is not None and value > 1.001:
            raise definition.error(key, "must be from 0 to 1")
    if transparency is None:
        return 1.0 if dissolve is None else min(dissolve, 1.0)
    if dissolve is None:
        if transparency >= 1 and not is_glass:
            warn(
                f"{definition.label} has Tr 1 (transparency) and no d (opacity), and is read as "
                "opaque, as some exporters mean it; to hide it, add the line `d 0`"
            )
            return 1.0
        return max(1 - transparency, 0.0)
    if abs(dissolve + transparency - 1) < 0.01:
        return min(dissolve, 1.0)
    opacity = min(dissolve, 1.0) or 1 - transparency
    warn(
        f"{definition.label} has d {dissolve:g} but Tr {transparency:g}, though opacity (d) and "
        f"transparency (Tr) should add up to 1; its opacity is {opacity:g} in the bake"
    )
    return opacity


def _pixels(texture: TextureMap) -> np.ndarray:
    from lightkiln.formats.images import read_image

    pixels = read_image(texture.file)
    base, gain = texture.numbers("mm", (0, 1))
    if (base, gain) != (0, 1):
        levels = np.clip(np.rint(255 * base + gain * np.arange(256)), 0, 255).astype(np.uint8)
        pixels[..., :3] = levels[pixels[..., :3]]
    return pixels


def _coverage(texture: TextureMap) -> np.ndarray:
    """The channel that `-imfchan` names; else alpha if the picture has any, else brightness."""
    pixels, channel = _pixels(texture), texture.word("imfchan")
    if channel in ("r", "g", "b", "m"):
        return pixels[..., "rgbm".index(channel)]
    if channel != "l" and pixels[..., 3].min() < 255:
        return pixels[..., 3]
    return (pixels[..., :3].sum(axis=2, dtype=np.uint16) // 3).astype(np.uint8)


def _with_alpha(pixels: np.ndarray, coverage: np.ndarray) -> np.ndarray:
    height, width = np.maximum(pixels.shape[:2], coverage.shape)

    def stretched(image: np.ndarray) -> np.ndarray:
        rows = np.arange(height) * image.shape[0] // height
        return image[rows].take(np.arange(width) * image.shape[1] // width, axis=1)

    merged = stretched(pixels)
    merged[..., 3] = stretched(coverage)
    return merged
