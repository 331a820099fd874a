"""Points spread evenly: over surfaces by area, and through a box."""

import numpy as np

from lightkiln.bake.points import Batch
from lightkiln.level.surfaces import Surfaces
from lightkiln.maths.box import Box
from lightkiln.maths.vectors import cosine_directions
from lightkiln.trace.tracer import Tracer

_HIDDEN_TEST_RAYS = 12
_DOUBTED, _BOUNCES_TO_LIGHT = 0.25, 8


class AreaSampler:
    def __init__(self, tracer: Tracer, region: Box, rng: np.random.Generator) -> None:
        self._tracer, self._region, self._rng = tracer, region, rng
        self._surfaces = Surfaces(tracer.scene, region)

    def fronts(self, attempts: int) -> Batch:
        """Points on front faces, and on either side of double-sided ones."""
        return self._draw(attempts, both_sides=False)

    def open_sides(self, attempts: int, backs_show: bool = True) -> Batch:
        """Points on either side of any face that shows, but not those inside a solid.

        Overlapping solids hide many faces. Their black samples would print through lit walls.
        """
        positions, normals = self._draw(attempts, both_sides=backs_show)
        origins = positions + normals * self._tracer.epsilon
        backs = np.zeros(len(positions), bool)
        for _ in range(_HIDDEN_TEST_RAYS):
            rows = np.flatnonzero(~backs)
            directions = cosine_directions(self._rng, normals[rows])
            backs[rows] = self._tracer.intersect(origins[rows], directions).backface
        # Where winding is unreliable, what looks like a solid may be a room: light tells.
        doubted = np.flatnonzero(backs & (self._rng.random(len(backs)) < _DOUBTED))
        backs[doubted] = ~self._tracer.reaches_light(origins[doubted], _BOUNCES_TO_LIGHT)
        return positions[~backs], normals[~backs]

    def _draw(self, attempts: int, both_sides: bool) -> Batch:
        positions, normals, two_sided = self._surfaces.draw(attempts, self._rng)
        flipped = (two_sided | both_sides) & (self._rng.random(len(positions)) < 0.5)
        normals = normals * np.where(flipped, -1, 1)[:, None]
        inside = self._region.grown(self._tracer.epsilon).contains(positions)
        return positions[inside], normals[inside]


def random_in(box: Box, count: int, rng: np.random.Generator) -> np.ndarray:
    return box.minimum + box.extent * rng.random((count, 3))


def grid_shape(box: Box, count: int) -> np.ndarray:
    """Near-cubic cells for each axis, as many as fit in `count`."""
    extent = box.extent
    low, high = 0.0, float(extent.max())
    for _ in range(60):
        spacing = (low + high) / 2
        fits = np.maximum(np.floor(extent / spacing), 1).prod() <= count
        low, high = (low, spacing) if fits else (spacing, high)
    return np.maximum(np.floor(extent / high), 1).astype(int)


def cell_centres(box: Box, shape: np.ndarray) -> np.ndarray:
    """[cells, 3], with the last axis running fastest."""
    cells = np.indices(tuple(shape)).reshape(3, -1).T
    return box.minimum + (cells + 0.5) / shape * box.extent
