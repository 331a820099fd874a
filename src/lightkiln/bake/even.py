"""Points spread evenly: over surfaces by area, and through a box."""

import numpy as np

from lightkiln.bake.points import Batch
from lightkiln.maths.box import Box
from lightkiln.maths.vectors import cosine_directions, unit
from lightkiln.trace.tracer import Tracer

_HIDDEN_TEST_RAYS = 12
_DOUBTED = 0.25


class AreaSampler:
    def __init__(self, tracer: Tracer, region: Box, rng: np.random.Generator) -> None:
        self._tracer, self._region, self._rng = tracer, region, rng
        scene = tracer.scene
        corners = scene.vertices[scene.triangles]
        crosses = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        touching = (corners.max(axis=1) >= region.minimum) & (corners.min(axis=1) <= region.maximum)
        two_sided = np.array([material.double_sided for material in scene.materials])
        self._two_sided = two_sided[scene.triangle_materials]
        self._normals = unit(crosses)
        self._cumulative_area = np.cumsum(np.linalg.norm(crosses, axis=1) * touching.all(axis=1))

    def fronts(self, attempts: int) -> Batch:
        """Points on front faces, and on either side of double-sided ones."""
        return self._draw(attempts, both_sides=False)

    def open_sides(self, attempts: int) -> Batch:
        """Points on either side of any face, but not those inside a solid.

        Overlapping solids hide many faces. Their black samples would print through lit walls.
        """
        positions, normals = self._draw(attempts, both_sides=True)
        origins = positions + normals * self._tracer.epsilon
        backs, hidden = np.zeros(len(positions)), np.zeros(len(positions), bool)
        for _ in range(_HIDDEN_TEST_RAYS):
            rows = np.flatnonzero(~hidden)
            hits = self._tracer.intersect(
                origins[rows], cosine_directions(self._rng, normals[rows])
            )
            hidden[rows] = hits.backface & ~self._two_sided[hits.triangle]
            backs[rows] += hits.backface
        hidden |= backs > _HIDDEN_TEST_RAYS / 2
        # Where winding is unreliable, what looks like a solid may be a room: light tells.
        doubted = np.flatnonzero(hidden & (self._rng.random(len(hidden)) < _DOUBTED))
        seed = int(self._rng.integers(1 << 32))
        light = self._tracer.irradiance(
            positions[doubted], normals[doubted], spp=4, bounces=1, direct=True, seed=seed
        )
        hidden[doubted] = ~light.values.any(axis=1)
        return positions[~hidden], normals[~hidden]

    def _draw(self, attempts: int, both_sides: bool) -> Batch:
        total, scene = self._cumulative_area[-1], self._tracer.scene
        shares = self._rng.random(attempts if total > 0 else 0)
        faces = np.searchsorted(self._cumulative_area, shares * total, side="right")
        weights = self._rng.dirichlet((1, 1, 1), len(faces))
        a, b, c = scene.vertices[scene.triangles[faces]].transpose(1, 0, 2)
        positions = a + (b - a) * weights[:, :1] + (c - a) * weights[:, 1:2]
        flipped = (self._two_sided[faces] | both_sides) & (self._rng.random(len(faces)) < 0.5)
        normals = self._normals[faces] * np.where(flipped, -1, 1)[:, None]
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
