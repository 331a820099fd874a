"""Joining what a reader found into one checked scene."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.maths.box import vector
from lightkiln.maths.colour import srgb_to_linear
from lightkiln.maths.vectors import dot
from lightkiln.progress import warn
from lightkiln.scene.limits import MAX_COORDINATE
from lightkiln.scene.model import Camera, Light, Material, Scene, Texture

_SMALLEST_SINE = 1e-12
_LARGEST_UV = 1e9


@dataclass(frozen=True, eq=False)
class Part:
    """Triangles of one material, with the arrays of `Scene`."""

    vertices: np.ndarray
    triangles: np.ndarray
    material: Material
    base_uvs: np.ndarray | None = None
    emission_uvs: np.ndarray | None = None
    colours: np.ndarray | None = None

    def compacted(self) -> "Part":
        """Without the vertices that no triangle uses."""
        used = np.zeros(len(self.vertices), bool)
        used[self.triangles] = True
        if used.all():
            return self
        extras = (self.base_uvs, self.emission_uvs, self.colours)
        kept = (None if values is None else values[used] for values in extras)
        return Part(
            self.vertices[used], (np.cumsum(used) - 1)[self.triangles], self.material, *kept
        )


def assemble(
    path: Path, parts: Sequence[Part], lights: Sequence[Light] = (), cameras: Sequence[Camera] = ()
) -> Scene:
    parts = [part for part in parts if len(part.triangles)]
    if not parts:
        raise LightkilnError(f"{path}: the scene has no triangles; export it as polygon meshes")
    starts = np.cumsum([0, *(len(part.vertices) for part in parts)])
    vertices = np.concatenate([part.vertices for part in parts], dtype=np.float64)
    triangles = np.concatenate([p.triangles + s for p, s in zip(parts, starts, strict=False)])
    if not (np.abs(vertices) <= MAX_COORDINATE).all():
        raise LightkilnError(f"{path}: a vertex is NaN, infinite or beyond ±{MAX_COORDINATE:g}")
    solid = _has_area(vertices, triangles)
    if not solid.any():
        raise LightkilnError(f"{path}: the scene has no triangles with any area")
    triangles = triangles[solid]

    # The corners of a degenerate triangle must not stretch the scene's box.
    used = np.zeros(len(vertices), bool)
    used[triangles] = True
    materials, part_materials = _materials(path, parts)

    def joined(arrays: list[np.ndarray | None], width: int, absent: float) -> np.ndarray | None:
        if all(array is None for array in arrays):
            return None
        whole = np.full((len(vertices), width), absent, np.float32)
        for array, start, end in zip(arrays, starts, starts[1:], strict=False):
            if array is not None:
                whole[start:end] = array
        # Exporters leave NaN in the coordinates of faces that were never unwrapped.
        return np.where(np.abs(whole) < _LARGEST_UV, whole, np.float32(absent))[used]

    colours = joined([part.colours for part in parts], 4, 1.0)
    return Scene(
        vertices=vertices[used],
        triangles=(np.cumsum(used, dtype=np.int32) - 1)[triangles],
        triangle_materials=np.repeat(part_materials, [len(p.triangles) for p in parts])[solid],
        materials=materials,
        base_uvs=joined([part.base_uvs for part in parts], 2, 0.0),
        emission_uvs=joined([part.emission_uvs for part in parts], 2, 0.0),
        vertex_colours=None if colours is None else np.clip(colours, 0, 1),
        lights=tuple(lights),
        cameras=tuple(cameras),
        path=path,
    )


def _has_area(vertices: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    first = vertices[triangles[:, 0]]
    one, other = vertices[triangles[:, 1]] - first, vertices[triangles[:, 2]] - first
    normals = np.cross(one, other)
    return dot(normals, normals) > _SMALLEST_SINE**2 * dot(one, one) * dot(other, other)


def _materials(path: Path, parts: Sequence[Part]) -> tuple[tuple[Material, ...], np.ndarray]:
    keys = [(p.material, p.base_uvs is not None, p.emission_uvs is not None) for p in parts]
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    materials = tuple(_usable(path, *key) for key in numbers)
    return materials, np.array([numbers[key] for key in keys], np.int32)


def _usable(path: Path, material: Material, base_uvs: bool, emission_uvs: bool) -> Material:
    label = f"{path}: material {material.name!r}"
    if max(material.base_colour) > 1:
        warn(f"{label} would reflect more light than it receives; its colour is capped at 1")
        material = replace(material, base_colour=vector(np.minimum(material.base_colour, 1)))
    mended = material
    if material.base_texture and not base_uvs:
        mean = _mean(material.base_texture)
        colour, alpha = vector(mean[:3] * material.base_colour), material.alpha * mean[3]
        mended = replace(mended, base_texture=None, base_colour=colour, alpha=float(alpha))
    if material.emission_texture and not emission_uvs:
        emission = vector(_mean(material.emission_texture)[:3] * material.emission)
        mended = replace(mended, emission_texture=None, emission=emission)
    if mended is not material:
        warn(f"{label} is on faces with no texture coordinates; they take its texture's average")
    return mended


def _mean(texture: Texture) -> np.ndarray:
    """Linear RGBA."""
    channels = texture.pixels.reshape(-1, 4).T
    shares = np.array([np.bincount(c, minlength=256) for c in channels]) / channels.shape[1]
    levels = np.arange(256) / 255
    return np.append(shares[:3] @ srgb_to_linear(levels), shares[3] @ levels)
