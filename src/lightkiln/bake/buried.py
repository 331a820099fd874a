"""Finding probes inside or behind geometry, by the back faces that they see."""

from dataclasses import dataclass

import numpy as np

from lightkiln.maths.vectors import fibonacci_sphere
from lightkiln.trace.tracer import Tracer

_DIRECTIONS = fibonacci_sphere(32)
_CHUNK = 1 << 13
ENCLOSED = 0.9
_BOUNCES_TO_LIGHT = 256


@dataclass(frozen=True, eq=False)
class Surroundings:
    buried: np.ndarray
    hit_share: np.ndarray
    exit: np.ndarray
    """The offset to the nearest back face; infinite if there is none."""


def find_buried(tracer: Tracer, positions: np.ndarray) -> np.ndarray:
    """Which of `positions` are inside a solid, or behind a one-sided floor or wall."""
    if is_inside_out(tracer):
        return np.zeros(len(positions), bool)
    return look_around(tracer, positions).buried


def is_inside_out(tracer: Tracer) -> bool:
    """When even the cameras are enclosed by back faces, winding says nothing about solids."""
    eyes = np.array([camera.position for camera in tracer.scene.cameras]).reshape(-1, 3)
    seen = look_around(tracer, eyes)
    return bool(2 * (seen.buried & (seen.hit_share > 0.5)).sum() > len(eyes))


def look_around(tracer: Tracer, positions: np.ndarray) -> Surroundings:
    count = len(positions)
    seen = Surroundings(np.empty(count, bool), np.empty(count), np.empty((count, 3)))
    for start in range(0, count, _CHUNK):
        rows = slice(start, start + _CHUNK)
        hits = tracer.intersect(positions[rows, None], _DIRECTIONS)
        shape = (-1, len(_DIRECTIONS))
        backs, hit_share = hits.backface.reshape(shape), hits.found.reshape(shape).mean(axis=1)
        meant = tracer.two_sided[hits.triangle].reshape(shape)
        unmeant_share = (backs & ~meant).mean(axis=1)
        # Behind a curtain, half of the hits are still fronts; under a floor, next to none are.
        behind = (unmeant_share > 0.25) & (unmeant_share > 0.6 * hit_share)
        # In a block sunk into the floor, downward rays meet the floor's front.
        behind |= (backs & ~meant)[:, _DIRECTIONS[:, 1] > 0].all(axis=1)
        behind |= backs.mean(axis=1) >= ENCLOSED
        # The back of a double-sided face may be a room's wall; only a solid is sealed and dark.
        doubted = np.flatnonzero(((backs & meant).mean(axis=1) > 0.25) & (hit_share >= ENCLOSED))
        behind[doubted] = ~tracer.reaches_light(positions[rows][doubted], _BOUNCES_TO_LIGHT)
        seen.buried[rows] = behind
        seen.hit_share[rows] = hit_share
        distances = np.where(backs, hits.distance.reshape(shape), np.inf)
        with np.errstate(invalid="ignore"):
            seen.exit[rows] = _DIRECTIONS[distances.argmin(axis=1)] * distances.min(axis=1)[:, None]
    return seen


def dig_out(
    tracer: Tracer, positions: np.ndarray, reach: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Move buried probes just past a back face within `reach`.

    Returns the positions, which probes moved, and which are still buried.
    """
    moved = np.zeros(len(positions), bool)
    if is_inside_out(tracer):
        return positions, moved, moved
    seen = look_around(tracer, positions)
    depth = np.linalg.norm(seen.exit, axis=1)
    rows = np.flatnonzero(seen.buried & (depth < reach) & (depth > 0))
    clearance = 0.05 * reach + tracer.epsilon
    targets = positions[rows] + seen.exit[rows] * (1 + clearance / depth[rows, None])
    freed = ~look_around(tracer, targets).buried
    positions = positions.copy()
    positions[rows[freed]] = targets[freed]
    moved[rows[freed]] = True
    return positions, moved, seen.buried & ~moved
