"""Random points on a scene's faces, those of its instances included."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lightkiln.maths.box import Box
from lightkiln.maths.vectors import unit
from lightkiln.scene.model import Scene

Weigh = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""From faces' areas and unit normals, how often each is drawn."""


# A face with more area than this many squares on the region's diagonal is cut down to the region.
_HUGE = 4.0
_QUARTERS = ((0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5))
_MOST_PIECES = 1 << 16


def by_area(areas: np.ndarray, _normals: np.ndarray) -> np.ndarray:
    return areas


@dataclass(frozen=True, eq=False)
class _Shape:
    vertices: np.ndarray
    triangles: np.ndarray
    materials: np.ndarray
    matrices: np.ndarray
    face_sums: np.ndarray
    copy_sums: np.ndarray


class Surfaces:
    def __init__(self, scene: Scene, region: Box | None = None, weigh: Weigh = by_area) -> None:
        """Faces that miss `region` are never drawn; a point on another may lie outside it."""
        self._two_sided = np.array([material.double_sided for material in scene.materials])
        self._shapes: list[_Shape] = []
        pieces: list[_Shape] = []
        places = [np.eye(4)[None, :3], *(copies.matrices for copies in scene.instanced)]
        for mesh, matrices in zip(scene.meshes, places, strict=True):
            corners = mesh.vertices[mesh.triangles]
            scales = np.abs(np.linalg.det(matrices[..., :3])) ** (2 / 3)
            if region and mesh is not scene:
                scales *= _touch(region, *mesh.box.placed(matrices))
            # The first copy stands for the rest in which way its faces are turned.
            crosses = _crosses(corners @ matrices[0, :, :3].T)
            sizes = np.linalg.norm(_crosses(corners), axis=1) / 2 * scales.mean()
            weights = weigh(sizes, unit(crosses))
            if region and mesh is scene:
                weights = weights * _touch(region, corners.min(axis=1), corners.max(axis=1))
            if region and mesh is scene and weigh is by_area:
                huge = np.flatnonzero(weights > _HUGE * region.diagonal**2)
                weights[huge] = 0
                pieces = _pieces_by(region, corners[huge], mesh.triangle_materials[huge])
            arrays = mesh.vertices, mesh.triangles, mesh.triangle_materials
            self._shapes.append(_Shape(*arrays, matrices, np.cumsum(weights), np.cumsum(scales)))
        self._shapes += pieces
        self._totals = np.array(
            [shape.face_sums[-1] * len(shape.matrices) for shape in self._shapes]
        )

    def draw(
        self, count: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Positions, the normals of their fronts, and which are on double-sided materials."""
        chosen = _pick(np.cumsum(self._totals), count, rng)
        positions, normals = np.empty((len(chosen), 3)), np.empty((len(chosen), 3))
        two_sided = np.empty(len(chosen), bool)
        for index in np.unique(chosen):
            shape, rows = self._shapes[index], np.flatnonzero(chosen == index)
            faces = _pick(shape.face_sums, len(rows), rng)
            corners = shape.vertices[shape.triangles[faces]]
            handedness = np.ones(1)
            if index:
                matrices = shape.matrices[_pick(shape.copy_sums, len(rows), rng)]
                corners = corners @ matrices[..., :3].transpose(0, 2, 1) + matrices[:, None, :, 3]
                handedness = np.sign(np.linalg.det(matrices[..., :3]))
            shares = rng.dirichlet((1, 1, 1), len(rows))
            a, b, c = corners.transpose(1, 0, 2)
            positions[rows] = a + (b - a) * shares[:, :1] + (c - a) * shares[:, 1:2]
            normals[rows] = unit(_crosses(corners)) * handedness[:, None]
            two_sided[rows] = self._two_sided[shape.materials[faces]]
        return positions, normals, two_sided


def _pieces_by(region: Box, corners: np.ndarray, materials: np.ndarray) -> list[_Shape]:
    """The parts of huge faces that are near `region`, which few points on the whole would be."""
    while len(corners):
        areas = np.linalg.norm(_crosses(corners), axis=1) / 2
        if areas.max() <= region.diagonal**2 / _HUGE or len(corners) > _MOST_PIECES:
            triangles = np.arange(3 * len(corners)).reshape(-1, 3)
            arrays = corners.reshape(-1, 3), triangles, materials
            return [_Shape(*arrays, np.eye(4)[None, :3], np.cumsum(areas), np.ones(1))]
        points = np.concatenate([corners, (corners + np.roll(corners, -1, axis=1)) / 2], axis=1)
        corners, materials = points[:, _QUARTERS].reshape(-1, 3, 3), materials.repeat(4)
        near = _touch(region, corners.min(axis=1), corners.max(axis=1))
        corners, materials = corners[near], materials[near]
    return []


def _crosses(corners: np.ndarray) -> np.ndarray:
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def _touch(region: Box, lows: np.ndarray, highs: np.ndarray) -> np.ndarray:
    return np.asarray(((highs >= region.minimum) & (lows <= region.maximum)).all(axis=1))


def _pick(sums: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """None at all if every weight is zero."""
    return np.searchsorted(sums, rng.random(count if sums[-1] > 0 else 0) * sums[-1], side="right")
