"""Looking up bounced light that a first round of paths has left on the surfaces."""

from typing import NamedTuple

import numpy as np

from lightkiln.maths.box import Vector
from lightkiln.maths.kernel import kernel, kernel_part
from lightkiln.trace.embree import any_hit, closest_hit
from lightkiln.trace.tables import Geometry
from lightkiln.trace.vector import dot, load, toward

# Columns of a cell: a point above it that all of it must see, its normal and its radius; then
# its light for a path's first, second and third reflection.
LOOKOUT, NORMAL, RADIUS, LIGHT, DEPTHS = 0, 3, 6, 7, 3
KEY_BITS = 60
_STEPS = (1 << 19) - 1
_ALIKE = 0.7


class BounceCache(NamedTuple):
    keys: np.ndarray
    """Where each cell starts along a curve through normals and space; empty for no cache."""
    cells: np.ndarray
    corner: Vector
    scale: float
    guide_keys: np.ndarray
    """The same for the places that have a guide; see `guiding`."""
    guides: np.ndarray


NO_CACHE = BounceCache(
    np.empty(0, np.int64),
    np.empty((0, LIGHT + 3 * DEPTHS), np.float32),
    (0.0, 0.0, 0.0),
    1.0,
    np.empty(0, np.int64),
    np.empty((0, 0), np.float32),
)


@kernel_part
def _spread(value: float) -> int:
    bits = int(min(max(value, 0.0), 1.0) * _STEPS)
    bits = (bits | bits << 32) & 0x1F00000000FFFF
    bits = (bits | bits << 16) & 0x1F0000FF0000FF
    bits = (bits | bits << 8) & 0x100F00F00F00F00F
    bits = (bits | bits << 4) & 0x10C30C30C30C30C3
    return (bits | bits << 2) & 0x1249249249249249


@kernel_part
def key_of(cache: BounceCache, point: Vector, normal: Vector) -> int:
    x, y, z = abs(normal[0]), abs(normal[1]), abs(normal[2])
    axis = 0 if x > max(y, z) else 1 if y > z else 2
    key = (2 * axis + (normal[axis] < 0.0)) << KEY_BITS - 3
    for axis in range(3):
        key |= _spread((point[axis] - cache.corner[axis]) * cache.scale) << axis
    return key


@kernel_part
def find_key(keys: np.ndarray, key: int) -> int:
    found, count = 0, len(keys)
    while count > 1:
        half = count >> 1
        found += half * (keys[found + half] <= key)
        count -= half
    return found


@kernel_part
def cell_at(
    geometry: Geometry, cache: BounceCache, point: Vector, normal: Vector, gone: float
) -> int:
    """The cell that may stand for a point at the end of a ray `gone` long; -1 if none may.

    The point must see the cell's lookout, so that no light comes through a wall.
    """
    cell = find_key(cache.keys, key_of(cache, point, normal))
    radius = cache.cells[cell, RADIUS]
    direction, distance = toward(point, load(cache.cells, cell, LOOKOUT))
    if gone < radius or distance >= radius or dot(normal, load(cache.cells, cell, NORMAL)) < _ALIKE:
        return -1
    return -1 if any_hit(geometry.bvh, point, direction, 0.0, distance) else cell


@kernel(_nrt=False)
def room_above(
    geometry: Geometry, points: np.ndarray, normals: np.ndarray, room: np.ndarray
) -> None:
    for row in range(len(points)):
        room[row] = closest_hit(
            geometry.bvh, load(points, row, 0), load(normals, row, 0), 0.0, 1e30
        )[1]


@kernel(_nrt=False)
def keys_of(cache: BounceCache, points: np.ndarray, normals: np.ndarray, keys: np.ndarray) -> None:
    for row in range(len(points)):
        keys[row] = key_of(cache, load(points, row, 0), load(normals, row, 0))


@kernel(_nrt=False)
def cells_of(
    geometry: Geometry,
    cache: BounceCache,
    points: np.ndarray,
    normals: np.ndarray,
    cells: np.ndarray,
) -> None:
    for row in range(len(points)):
        cells[row] = cell_at(geometry, cache, load(points, row, 0), load(normals, row, 0), np.inf)
