"""Where probes may go: a grid over the boxes, with its points moved out of geometry."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from scipy.spatial import ConvexHull, KDTree, QhullError

from lightkiln.errors import LightkilnError
from lightkiln.maths.box import Box
from lightkiln.maths.vectors import dot, unit
from lightkiln.trace.tracer import Tracer

MAX_CANDIDATES = 200_000
# These three are in cells. Every cube of a regular grid can be cut into tetrahedra in several
# ways; the jitter leaves one, so that Unity finds the tetrahedra that were judged here.
JITTER = 0.01
_CLEARANCE = 0.05
_LEAST_GAP = 0.2
_WITNESSES = 4
_CORNER_SIGNS = np.array(list(product((-1, 1), repeat=3)))


def cell_size_for(boxes: Sequence[Box], wanted: float) -> float:
    """The cell size at which the grid has about `wanted` points."""
    low, high = 0.0, max(box.diagonal for box in boxes)
    for _ in range(40):
        cell = (low + high) / 2
        count = sum(np.maximum(box.extent / cell + 1.5, 2).prod() for box in boxes)
        low, high = (cell, high) if count > wanted else (low, cell)
    return float(f"{high:.3g}")


def grid_points(boxes: Sequence[Box], cell: float, rng: np.random.Generator) -> np.ndarray:
    """The points of one grid that lie in a box, or are needed just outside to enclose it."""
    whole = Box.around(np.array([(box.minimum, box.maximum) for box in boxes]).reshape(-1, 3))
    origin = whole.centre - np.maximum(np.ceil(whole.extent / cell - 1e-6), 1) * cell / 2
    firsts = np.array([np.floor((box.minimum - origin) / cell + 1e-6) for box in boxes])
    lasts = np.array([np.ceil((box.maximum - origin) / cell - 1e-6) for box in boxes])
    shapes = np.maximum(lasts - firsts, 1) + 1
    if (count := shapes.prod(axis=1).sum()) > MAX_CANDIDATES:
        raise LightkilnError(
            f"a cell size of {cell:g} gives {count:,.0f} candidates for probes, and the limit is "
            f"{MAX_CANDIDATES:,}; raise --cell-size, or give smaller --bounds"
        )
    steps = [np.indices(shape).reshape(3, -1).T for shape in shapes.astype(int).tolist()]
    nodes = np.vstack([first + step for first, step in zip(firsts, steps, strict=True)])
    # Jitter points away from the box's middle, so that the outer points still enclose it.
    outward = np.vstack([np.where(2 * step < step[-1], -1, 1) for step in steps])
    nodes, rows = np.unique(nodes, axis=0, return_index=True)
    return origin + (nodes + outward[rows] * rng.uniform(0, JITTER, nodes.shape)) * cell


def into_free_space(
    tracer: Tracer, grid: np.ndarray, free_points: np.ndarray, cell: float
) -> np.ndarray:
    """Keep the grid points that nearby `free_points` can see, and bring others into sight.

    A point inside a solid, or beyond a wall from the space to be lit, comes to the near side of
    that surface. One that would have far to come, or would crowd another, is dropped.
    """
    distances, nearest = KDTree(free_points).query(grid, _WITNESSES)
    witnesses = free_points[nearest]
    directions = unit(grid[:, None] - witnesses)
    clear = clear_run(tracer, witnesses.reshape(-1, 3), directions.reshape(-1, 3), cell)
    shortfalls = np.maximum(distances - clear.reshape(distances.shape), 0)
    best = np.arange(len(grid)), shortfalls.argmin(axis=1)
    shifts = shortfalls[best]
    positions = grid - directions[best] * shifts[:, None]
    near = (shifts < cell) & (distances[:, 0] < 2 * cell)
    positions, shifts = positions[near], shifts[near]

    pairs = KDTree(positions).query_pairs(_LEAST_GAP * cell, output_type="ndarray")
    crowding = np.where(shifts[pairs[:, 0]] > shifts[pairs[:, 1]], pairs[:, 0], pairs[:, 1])
    return np.delete(positions, crowding, axis=0)


def clear_run(
    tracer: Tracer, origins: np.ndarray, directions: np.ndarray, cell: float
) -> np.ndarray:
    """How far a probe can go along each ray, and still stand clear of the surface ahead."""
    hits = tracer.intersect(origins, directions)
    slopes = np.maximum(np.abs(dot(hits.normal, directions)), 0.1)
    return np.maximum(hits.distance - _CLEARANCE * cell / slopes, 0)


def anchors_of(positions: np.ndarray, boxes: Sequence[Box], cell: float) -> np.ndarray:
    """The candidates that stretch a layout over the boxes. The first four span a volume."""
    reaches, corners = (positions - positions.mean(axis=0)) @ _CORNER_SIGNS.T, []
    for box in boxes:
        rows = np.flatnonzero(box.grown((1 + JITTER) * cell).contains(positions))
        if len(rows):
            corners.extend(rows[reaches[rows].argmax(axis=0)])
    outermost = np.unique(corners)
    try:
        outermost = outermost[ConvexHull(positions[outermost]).vertices]
        spanning = outermost[_spanning_four(positions[outermost])]
    except QhullError:
        spanning = _spanning_four(positions)
    return np.concatenate([spanning, np.setdiff1d(outermost, spanning)])


def _spanning_four(positions: np.ndarray) -> np.ndarray:
    """Each is the farthest from the point, line or plane through those before it."""
    chosen = [np.linalg.norm(positions - positions.mean(axis=0), axis=1).argmax()]
    offsets = positions - positions[chosen[0]]
    for _ in range(3):
        chosen.append(np.linalg.norm(offsets, axis=1).argmax())
        axis = unit(offsets[chosen[-1]])
        offsets = offsets - np.outer(offsets @ axis, axis)
    return np.array(chosen)
