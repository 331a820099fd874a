"""Scoring a probe layout apart from the placer: fresh points, fresh paths, plain SciPy."""

from itertools import product

import numpy as np
from scipy.spatial import Delaunay

from lightkiln.bake.buried import dig_out
from lightkiln.bake.even import random_in
from lightkiln.maths.vectors import dot
from lightkiln.probes.survey import is_free


def random_free_points(tracer, box, count, rng):
    points = random_in(box, 10 * count, rng)
    return points[is_free(tracer, points)][:count]


def blend(probes, values, points):
    """Linear in the Delaunay tetrahedra; outside them, the value at the hull's nearest point."""
    mesh = Delaunay(probes)
    homes = mesh.find_simplex(points, tol=1e-9)
    frames = mesh.transform[homes]
    weights = np.einsum("nij,nj->ni", frames[:, :3], points - frames[:, 3])
    weights = np.column_stack([weights, 1 - weights.sum(axis=1)])
    blended = np.einsum("nk,nk...->n...", weights, values[mesh.simplices[homes]])
    for row in np.flatnonzero(homes < 0):
        face, shares = _nearest_on_triangles(probes[mesh.convex_hull], points[row])
        blended[row] = np.tensordot(shares, values[mesh.convex_hull[face]], 1)
    return blended


def _nearest_on_triangles(corners, point):
    """The index of the nearest triangle, and the weights of its corners at the nearest point."""
    edges = np.roll(corners, -1, axis=1) - corners
    along = np.clip(dot(point - corners, edges) / dot(edges, edges), 0, 1)[..., None]
    on_edges = np.eye(3) * (1 - along) + np.roll(np.eye(3), 1, axis=1) * along
    normals = np.cross(edges[:, 0], edges[:, 1])[:, None]
    areas = np.roll(dot(np.cross(edges, point - corners), normals), -1, axis=1)
    inside = (areas > 0).all(axis=1, keepdims=True)
    on_face = np.where(inside, areas, 1.0)
    options = np.concatenate([on_edges, (on_face / on_face.sum(1, keepdims=True))[:, None]], axis=1)
    distances = np.linalg.norm(options @ corners - point, axis=2)
    face, option = np.unravel_index(distances.argmin(), distances.shape)
    return face, options[face, option]


def regular_grid(tracer, box, count, inset):
    """The most nearly cubic grid with `count` usable probes, or up to a tenth more.

    Its outer probes are `inset` cells inside the box. Buried probes are moved out where that is
    a short way, as Unity's virtual offset does; the rest are dropped and do not count.
    """
    most = np.ceil(box.extent * (6 * count / box.extent.prod()) ** (1 / 3)).astype(int) + 2
    shapes = np.array(list(product(*(range(2, n + 1) for n in most))))
    shapes = shapes[(shapes.prod(axis=1) >= count) & (shapes.prod(axis=1) <= 4 * count)]
    cells = box.extent / (shapes - 1 + 2 * inset)
    for index in np.argsort(cells.max(axis=1) / cells.min(axis=1), kind="stable"):
        grid = box.minimum + (np.indices(shapes[index]).reshape(3, -1).T + inset) * cells[index]
        grid = dig_out(tracer, grid, cells[index].min() / 2)[0]
        grid = grid[is_free(tracer, grid) & box.contains(grid)]
        if count <= len(grid) <= 1.1 * count:
            return grid
    raise ValueError(f"no grid has about {count} usable probes")
