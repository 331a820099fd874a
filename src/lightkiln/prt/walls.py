"""How far each probe is from a wall along each axis, which keeps light from crossing one."""

from itertools import product

import numpy as np

from lightkiln.maths.vectors import dot, unit
from lightkiln.prt.surfels import dominant_direction
from lightkiln.trace.tracer import Tracer

_FAN = np.array([(1, a, b) for a, b in product((-0.6, -0.2, 0.2, 0.6), repeat=2)])
_CHUNK = 1 << 12


def free_distances(tracer: Tracer, positions: np.ndarray, limit: float) -> np.ndarray:
    """[N, 6] along +X, -X, +Y, -Y, +Z and -Z, as shares of `limit` up to 1.

    The median over a fan of rays takes no lamp for a wall, and no keyhole for a way through.
    """
    distances = np.empty((len(positions), 6))
    for way, start in product(range(6), range(0, len(positions), _CHUNK)):
        fan, rows = np.roll(_FAN, way // 2, axis=1) * (-1) ** way, slice(start, start + _CHUNK)
        lengths = np.tile(limit * np.sqrt(dot(fan, fan)), len(positions[rows]))
        hits = tracer.intersect(positions[rows, None], unit(fan), lengths)
        along = np.minimum(hits.distance / lengths, 1).reshape(-1, len(fan))
        # A ray that the floor stopped says nothing about the wall ahead.
        aside = hits.found & (dominant_direction(hits.normal) // 2 != way // 2)
        median = np.ma.median(np.ma.array(along, mask=aside.reshape(along.shape)), axis=1)
        distances[rows, way] = median.filled(1)
    return distances
