"""The normal that an engine shades with: blended from the vertices', then bent by a normal map."""

import hashlib
import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.images import decode_image
from lightkiln.maths.box import Vector
from lightkiln.maths.kernel import kernel, kernel_part
from lightkiln.maths.threads import run_in_threads
from lightkiln.progress import warn
from lightkiln.scene.model import NormalMap, Scene, Texture
from lightkiln.trace.packing import pack_textures
from lightkiln.trace.surface import filtered
from lightkiln.trace.tracer import Hits
from lightkiln.trace.vector import along, dot, load, scaled, store

_HITS_A_TASK = 1 << 15
# A normal that leans further from its face's would gather mostly that face itself.
_LEAST_COSINE = 0.35
_AS_STORED = np.arange(256) / 127.5 - 1


class _Tables(NamedTuple):
    normals: np.ndarray
    """Three for each face; zero where the file has none."""
    uvs: np.ndarray
    tangents: np.ndarray
    """For each face, the ways in which a map's red and green lean."""
    maps: np.ndarray
    """For each face, its map or -1, and the map's strength."""
    headers: np.ndarray
    texels: np.ndarray
    linears: np.ndarray
    """For each instance and then for the scene's own faces: the matrix, and that for normals."""


_KNOWN: WeakKeyDictionary[Scene, _Tables] = WeakKeyDictionary()


def shading_normals(scene: Scene, hits: Hits) -> np.ndarray:
    if all(mesh.vertex_normals is None and mesh.normal_uvs is None for mesh in scene.meshes):
        return hits.normal
    tables, normals = _known_tables(scene), hits.normal.copy()
    columns = hits.triangle, hits.instance, hits.corner_shares, hits.backface, normals
    run_in_threads(
        lambda rows: _shade(tables, *(column[rows] for column in columns)),
        len(normals),
        _HITS_A_TASK,
    )
    return normals


def shading_digest(scene: Scene) -> str:
    return hashlib.sha256(b"".join(table.tobytes() for table in _known_tables(scene))).hexdigest()


def normal_textures(scene: Scene) -> dict[NormalMap, Texture]:
    """The normal maps that can be used, decoded."""
    textures: dict[NormalMap, Texture | None] = {}
    for image in filter(None, (material.normal_map for material in scene.materials)):
        if image not in textures:
            try:
                pixels = decode_image(image.data, image.label)
                # An MTL's bump statement may name a grey height map, which has no directions.
                is_grey = (pixels[..., 0] == pixels[..., 2]).all()
                textures[image] = None if is_grey else Texture(pixels, *image.wraps)
            except LightkilnError as error:
                textures[image] = None
                warn(f"{error}; pictures leave this normal map out")
    return {image: texture for image, texture in textures.items() if texture}


def _known_tables(scene: Scene) -> _Tables:
    if scene not in _KNOWN:
        _KNOWN[scene] = _tables_of(scene)
    return _KNOWN[scene]


def _tables_of(scene: Scene) -> _Tables:
    def at_corners(name: str, width: int) -> np.ndarray:
        blocks = (
            np.zeros((len(mesh.triangles), 3, width))
            if (values := getattr(mesh, name)) is None
            else values[mesh.triangles]
            for mesh in scene.meshes
        )
        return np.concatenate(list(blocks))

    usable = normal_textures(scene)
    numbers: dict[object, int] = {image: number for number, image in enumerate(usable)}
    maps = np.array([(numbers.get(m.normal_map, -1), m.normal_scale) for m in scene.materials])

    corners, uvs = at_corners("vertices", 3), at_corners("normal_uvs", 2)
    edges, steps = corners[:, 1:] - corners[:, :1], uvs[:, 1:] - uvs[:, :1]
    sign = np.sign(np.linalg.det(steps))[:, None]
    right = (edges[:, 0] * steps[:, 1, 1:] - edges[:, 1] * steps[:, 0, 1:]) * sign
    # Texture rows run down, and a map's green leans up.
    up = (edges[:, 0] * steps[:, 1, :1] - edges[:, 1] * steps[:, 0, :1]) * sign
    linears = np.concatenate([*(c.matrices[..., :3] for c in scene.instanced), np.eye(3)[None]])
    return _Tables(
        at_corners("vertex_normals", 3).reshape(-1, 9).astype(np.float32),
        uvs.reshape(-1, 6).astype(np.float32),
        np.hstack([right, up]),
        maps[np.concatenate([mesh.triangle_materials for mesh in scene.meshes])],
        *pack_textures(list(usable.values())),
        np.hstack([linears, np.linalg.inv(linears).transpose(0, 2, 1)]).reshape(-1, 18),
    )


@kernel_part
def _unit_of(tables: _Tables, instance: int, column: int, a: Vector) -> Vector:
    """`a` in world space, at unit length unless it is zero."""
    x, y = load(tables.linears, instance, column), load(tables.linears, instance, column + 3)
    return _unit((dot(x, a), dot(y, a), dot(load(tables.linears, instance, column + 6), a)))


@kernel_part
def _unit(a: Vector) -> Vector:
    return scaled(a, 1.0 / max(math.sqrt(dot(a, a)), 1e-150))


@kernel_part
def _mapped(
    tables: _Tables, face: int, instance: int, u: float, v: float, normal: Vector, side: float
) -> Vector:
    texture, strength = int(tables.maps[face, 0]), tables.maps[face, 1] * side
    if texture < 0:
        return normal
    bend = filtered((tables.headers, tables.texels, _AS_STORED), texture, tables.uvs, face, u, v)[0]
    right = _unit_of(tables, instance, 0, load(tables.tangents, face, 0))
    up = _unit_of(tables, instance, 0, load(tables.tangents, face, 3))
    across = scaled(_unit(along(right, normal, -dot(right, normal))), bend[0])
    lean = along(across, _unit(along(up, normal, -dot(up, normal))), bend[1])
    return _unit(along(scaled(normal, bend[2]), lean, strength))


@kernel(_nrt=False)
def _shade(
    tables: _Tables,
    faces: np.ndarray,
    instances: np.ndarray,
    shares: np.ndarray,
    backfaces: np.ndarray,
    normals: np.ndarray,
) -> None:
    for row in range(len(faces)):
        face, instance = faces[row], instances[row]
        if face < 0:
            continue
        flat, u, v = load(normals, row, 0), shares[row, 0], shares[row, 1]
        first = scaled(load(tables.normals, face, 0), 1.0 - u - v)
        blend = along(
            along(first, load(tables.normals, face, 3), u), load(tables.normals, face, 6), v
        )
        smooth = _unit_of(tables, instance, 9, blend)
        cosine = dot(smooth, flat)
        turned = scaled(smooth, math.copysign(1.0, cosine)) if abs(cosine) > 0.05 else flat
        bent = _mapped(tables, face, instance, u, v, turned, -1.0 if backfaces[row] else 1.0)
        store(normals, row, _unit(along(bent, flat, max(0.0, _LEAST_COSINE - dot(bent, flat)))))
