"""Joining what a reader found into one checked scene."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.maths.box import vector
from lightkiln.maths.vectors import dot
from lightkiln.progress import warn
from lightkiln.scene.instancing import arrange
from lightkiln.scene.limits import MAX_COORDINATE
from lightkiln.scene.meshes import Mesh, Part
from lightkiln.scene.model import Camera, Instances, Light, Material, Scene

_SMALLEST_SINE = 1e-12
_LARGEST_UV = 1e9

_Use = tuple[Material, bool, bool]
"""A material, and whether its faces have base and emission texture coordinates."""


def assemble(
    path: Path, meshes: Sequence[Mesh], lights: Sequence[Light] = (), cameras: Sequence[Camera] = ()
) -> Scene:
    loose, repeated = arrange(path, meshes)
    if not loose:
        raise LightkilnError(f"{path}: the scene has no triangles; export it as polygon meshes")
    numbers: dict[_Use, int] = {}
    for part in (*loose, *(part for parts, _ in repeated for part in parts)):
        numbers.setdefault(_use_of(part), len(numbers))
    materials = tuple(_usable(path, *use) for use in numbers)
    whole = _joined(path, loose, numbers, materials)
    if whole is None:
        raise LightkilnError(f"{path}: the scene has no triangles with any area")
    instanced = tuple(
        Instances(mesh, np.ascontiguousarray(matrices[:, :3]))
        for parts, matrices in repeated
        if (mesh := _joined(path, parts, numbers, materials))
    )
    scene = replace(
        whole, lights=tuple(lights), cameras=tuple(cameras), path=path, instanced=instanced
    )
    _check_coordinates(path, np.array([scene.box.minimum, scene.box.maximum]))
    return scene


def _check_coordinates(path: Path, vertices: np.ndarray) -> None:
    if not (np.abs(vertices) <= MAX_COORDINATE).all():
        raise LightkilnError(f"{path}: a vertex is NaN, infinite or beyond ±{MAX_COORDINATE:g}")


def _joined(
    path: Path, parts: Sequence[Part], numbers: dict[_Use, int], materials: tuple[Material, ...]
) -> Scene | None:
    """None if no triangle has any area."""
    starts = np.cumsum([0, *(len(part.vertices) for part in parts)])
    vertices = np.concatenate([part.vertices for part in parts], dtype=np.float64)
    triangles = np.concatenate([p.triangles + s for p, s in zip(parts, starts, strict=False)])
    _check_coordinates(path, vertices)
    solid = _has_area(vertices, triangles)
    if not solid.any():
        return None
    triangles = triangles[solid]

    # The corners of a degenerate triangle must not stretch the scene's box.
    used = np.zeros(len(vertices), bool)
    used[triangles] = True
    part_materials = np.array([numbers[_use_of(part)] for part in parts], np.int32)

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
        vertex_normals=joined([part.normals for part in parts], 3, 0.0),
        normal_uvs=joined([part.normal_uvs for part in parts], 2, 0.0),
    )


def _has_area(vertices: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    first = vertices[triangles[:, 0]]
    one, other = vertices[triangles[:, 1]] - first, vertices[triangles[:, 2]] - first
    normals = np.cross(one, other)
    return dot(normals, normals) > _SMALLEST_SINE**2 * dot(one, one) * dot(other, other)


def _use_of(part: Part) -> _Use:
    return part.material, part.base_uvs is not None, part.emission_uvs is not None


def _usable(path: Path, material: Material, base_uvs: bool, emission_uvs: bool) -> Material:
    label = f"{path}: material {material.name!r}"
    if max(material.base_colour) > 1:
        warn(f"{label} would reflect more light than it receives; its colour is capped at 1")
        material = replace(material, base_colour=vector(np.minimum(material.base_colour, 1)))
    mended = material
    if material.base_texture and not base_uvs:
        mean = material.base_texture.mean()
        colour, alpha = vector(mean[:3] * material.base_colour), material.alpha * mean[3]
        mended = replace(mended, base_texture=None, base_colour=colour, alpha=float(alpha))
    if material.emission_texture and not emission_uvs:
        emission = vector(material.emission_texture.mean()[:3] * material.emission)
        mended = replace(mended, emission_texture=None, emission=emission)
    if mended is not material:
        warn(f"{label} is on faces with no texture coordinates; they take its texture's average")
    return mended
