"""Blending probes over their Delaunay tetrahedralisation, as Unity does."""

import numpy as np
from scipy.spatial import Delaunay

from lightkiln.maths.box import Box

# Six far vertices enclose every layout. Leaving out their weights projects a point outside the
# probes' hull on to it. Their distances differ so that no five lie on a sphere.
FAR_VERTICES = np.array(
    [(101, 1, 2), (-97, 2, -1), (-2, 103, 1), (1, -99, -3), (3, -1, 107), (-1, -3, -95)], float
)


def frame_of(*point_sets: np.ndarray) -> tuple[np.ndarray, float]:
    """The centre and size that bring the points to the middle of `FAR_VERTICES`."""
    box = Box.around(np.vstack(point_sets))
    return box.centre, box.diagonal or 1.0


def interpolate(probes: np.ndarray, values: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The probes' `values` [N, ...] at `points`."""
    mesh, homes, weights = locate(probes, points)
    corners = np.minimum(mesh.simplices[homes], len(probes) - 1)
    return np.einsum("nk,nk...->n...", weights, values[corners])


def locate(probes: np.ndarray, points: np.ndarray) -> tuple[Delaunay, np.ndarray, np.ndarray]:
    """The tetrahedra, within `frame_of` the two; each point's own; and its corners' weights."""
    centre, size = frame_of(probes, points)
    mesh = Delaunay(np.vstack([(probes - centre) / size, FAR_VERTICES]))
    points = (points - centre) / size
    homes = mesh.find_simplex(points, tol=1e-9)
    frames, corners = mesh.transform[homes], mesh.simplices[homes]
    weights = np.einsum("nij,nj->ni", frames[:, :3], points - frames[:, 3])
    weights = np.column_stack([weights, 1 - weights.sum(axis=1)]) * (corners < len(probes))
    return mesh, homes, weights / weights.sum(axis=1, keepdims=True)
