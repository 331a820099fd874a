"""What adding or removing one probe does to the error at the evaluation points."""

# Numba passes an intrinsic its first argument, which mypy cannot know.
# mypy: disable-error-code="call-arg, var-annotated"

from typing import NamedTuple

import numpy as np

from lightkiln.maths.kernel import kernel, kernel_part
from lightkiln.network.fused import simd
from lightkiln.probes.mesh import (
    NONE,
    Mesh,
    Triple,
    cross,
    dot,
    offset,
    plan_insertion,
    plan_removal,
    replace,
)

# Light is float32, padded to a vector of this length.
WIDTH = 32
_LANES = (0,) * WIDTH


class Ledger(NamedTuple):
    """The evaluation points, each in the linked list of the tetrahedron that holds it."""

    probe_light: np.ndarray
    """The mesh's vertices beyond these rows are the far ones, which hold no light."""
    points: np.ndarray
    light: np.ndarray
    weights: np.ndarray
    outside_penalty: np.ndarray
    errors: np.ndarray
    first_point: np.ndarray
    next_point: np.ndarray


@kernel
def _barycentric_frames(positions: np.ndarray, tetrahedra: np.ndarray) -> np.ndarray:
    """For each tetrahedron, three rows that give the weights of corners 1 to 3, then corner 0."""
    frames = np.empty((len(tetrahedra), 4, 3))
    for index in range(len(tetrahedra)):
        origin = tetrahedra[index, 0]
        u = offset(positions, origin, tetrahedra[index, 1])
        v = offset(positions, origin, tetrahedra[index, 2])
        w = offset(positions, origin, tetrahedra[index, 3])
        rows = cross(v, w), cross(w, u), cross(u, v)
        volume = dot(u, rows[0])
        for axis in range(3):
            frames[index, 3, axis] = positions[origin, axis]
            for k in range(3):
                frames[index, k, axis] = rows[k][axis] / volume
    return frames


@kernel_part
def _locate(
    frames: np.ndarray, point: Triple, likely: int
) -> tuple[int, tuple[float, float, float, float]]:
    """The tetrahedron that holds `point`, or misses it least, and the weights of its corners.

    The search starts at `likely`, since one point is most often beside the last.
    """
    best, best_weights, deepest = 0, (1.0, 0.0, 0.0, 0.0), -np.inf
    for turn in range(len(frames)):
        index = likely + turn - len(frames) * (likely + turn >= len(frames))
        x, y = point[0] - frames[index, 3, 0], point[1] - frames[index, 3, 1]
        z = point[2] - frames[index, 3, 2]
        b = frames[index, 0, 0] * x + frames[index, 0, 1] * y + frames[index, 0, 2] * z
        c = frames[index, 1, 0] * x + frames[index, 1, 1] * y + frames[index, 1, 2] * z
        d = frames[index, 2, 0] * x + frames[index, 2, 1] * y + frames[index, 2, 2] * z
        depth = min(min(1 - b - c - d, b), min(c, d))
        if depth > deepest:
            best, best_weights, deepest = index, (1 - b - c - d, b, c, d), depth
            if depth >= 0:
                break
    return best, best_weights


@kernel(fastmath={"reassoc", "contract"})
def settle(
    positions: np.ndarray, ledger: Ledger, going: np.ndarray, coming: np.ndarray, rows: np.ndarray
) -> float:
    """The change in error under a plan. Given the new `rows`, it also moves the points there."""
    frames, probes, light = _barycentric_frames(positions, coming), ledger.probe_light, ledger.light
    last_probe = len(probes) - 1
    heads = np.empty(len(going), np.int64)
    for index in range(len(going)):
        heads[index] = ledger.first_point[going[index]]
    for index in range(len(rows)):
        ledger.first_point[rows[index]] = NONE

    change, home, sums = 0.0, 0, np.empty(8, np.float32)
    for index in range(len(heads)):
        point = heads[index]
        while point != NONE:
            at = ledger.points[point, 0], ledger.points[point, 1], ledger.points[point, 2]
            home, (wa, wb, wc, wd) = _locate(frames, at, home)
            a, b, c, d = coming[home, 0], coming[home, 1], coming[home, 2], coming[home, 3]
            error = 0.0
            if max(max(a, b), max(c, d)) > last_probe:
                wa, wb = wa * (a <= last_probe), wb * (b <= last_probe)
                wc, wd = wc * (c <= last_probe), wd * (d <= last_probe)
                scale = 1 / max(wa + wb + wc + wd, 1e-9)
                wa, wb, wc, wd = wa * scale, wb * scale, wc * scale, wd * scale
                a, b = min(a, last_probe), min(b, last_probe)
                c, d = min(c, last_probe), min(d, last_probe)
                error = ledger.outside_penalty[point]
            blend = simd.load(light, WIDTH * point, _LANES)
            for corner, weight in ((a, wa), (b, wb), (c, wc), (d, wd)):
                own = simd.load(probes, WIDTH * corner, _LANES)
                blend = simd.multiply_add(own, np.float32(-weight), blend)
            simd.store(sums, 0, simd.fold_to_eight(simd.absolute(blend)))
            for lane in range(8):
                error += sums[lane]
            error *= ledger.weights[point]
            change += error - ledger.errors[point]

            following = ledger.next_point[point]
            if len(rows):
                ledger.errors[point] = error
                ledger.next_point[point] = ledger.first_point[rows[home]]
                ledger.first_point[rows[home]] = point
            point = following
    return change


@kernel
def try_toggle(mesh: Mesh, ledger: Ledger, vertex: int, commit: bool) -> tuple[float, np.ndarray]:
    """Remove `vertex` if it is in the mesh, else add it.

    Returns the change in error, infinite if it cannot be done, and the new tetrahedra.
    """
    if mesh.first_corner[vertex] == NONE:
        going, coming = plan_insertion(mesh, vertex)
    else:
        going, coming = plan_removal(mesh, vertex)
    if not 0 < len(coming) <= mesh.free_count[0]:
        return np.inf, coming[:0]
    rows = replace(mesh, going, coming) if commit else going[:0]
    return settle(mesh.positions, ledger, going, coming, rows), coming


@kernel
def toggle_effects(mesh: Mesh, ledger: Ledger, vertices: np.ndarray) -> np.ndarray:
    effects = np.empty(len(vertices))
    for index in range(len(vertices)):
        effects[index] = try_toggle(mesh, ledger, vertices[index], np.bool_(False))[0]
    return effects
