"""The normals that a game asks about: tilted by normal maps, and any at all on a moving object."""

import numpy as np

from lightkiln.maths.vectors import dot, random_directions, unit
from lightkiln.trace.tracer import Tracer

TILTED = 0.6
STEEPEST_TILT = np.radians(55)


def tilted(normals: np.ndarray, angles: np.ndarray | float, rng: np.random.Generator) -> np.ndarray:
    """Each turned by its angle, in a random direction."""
    ways = random_directions(rng, len(normals))
    ways = unit(ways - normals * dot(ways, normals)[:, None])
    angles = np.reshape(angles, (-1, 1))
    return normals * np.cos(angles) + ways * np.sin(angles)


def as_if_mapped(normals: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Some as they are, and the rest tilted by up to the steepest."""
    angles = np.maximum(rng.uniform(1 - 1 / TILTED, 1, len(normals)), 0) ** 0.75 * STEEPEST_TILT
    return tilted(normals, angles, rng)


def facing_anywhere(
    tracer: Tracer, positions: np.ndarray, gap: float, backs_show: bool, rng: np.random.Generator
) -> np.ndarray:
    """Random normals, but none into a wall whose far side is within `gap`, and is drawn.

    A network cannot tell such a point from that far side, which faces the same way.
    """
    normals = random_directions(rng, len(positions))
    rows = np.flatnonzero(tracer.intersect(positions, normals, gap).found)
    if not backs_show:
        far_sides = tracer.intersect(positions[rows] + gap * normals[rows], -normals[rows], gap)
        rows = rows[~tracer.undrawn(far_sides)]
    normals[rows] *= -1
    return normals
