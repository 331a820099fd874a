"""Aiming a point's rays where rays from nearby have found light, such as sunlit ground or sky.

The sphere is cut into bins of equal area. Some rays are drawn as usual, so that a direction
which the guide underrates still counts; the estimate stays unbiased.
"""

import math

import numpy as np

from lightkiln.maths.box import Vector
from lightkiln.maths.kernel import kernel_part
from lightkiln.trace.cache_cells import BounceCache, find_key, key_of
from lightkiln.trace.lights import Vertex, pick
from lightkiln.trace.sampler import scatter, scatter_density

ROWS, COLUMNS = 16, 32
BINS = ROWS * COLUMNS
_GUIDED = 0.75

_heights = np.repeat((np.arange(ROWS) + 0.5) * 2 / ROWS - 1, COLUMNS)
_angles = np.tile((np.arange(COLUMNS) + 0.5) * 2 * np.pi / COLUMNS - np.pi, ROWS)
_radii = np.sqrt(1 - _heights**2)
_CENTRES = np.array([_radii * np.cos(_angles), _heights, _radii * np.sin(_angles)], np.float32)


@kernel_part
def bin_of(direction: Vector) -> int:
    row = min(int((direction[1] + 1.0) * (ROWS / 2)), ROWS - 1)
    turn = math.atan2(direction[2], direction[0]) / (2.0 * math.pi) + 0.5
    return row * COLUMNS + min(int(turn * COLUMNS), COLUMNS - 1)


@kernel_part
def aim(cache: BounceCache, start: Vertex, cdf: np.ndarray) -> None:
    """Fill `cdf` for one point. Its last entry is 0 where there is no guide."""
    total, (origin, normal, on_surface) = 0.0, start
    if len(cache.guide_keys):
        place = find_key(cache.guide_keys, key_of(cache, origin, (1.0, 0.0, 0.0)))
        for index in range(BINS):
            cosine = normal[0] * _CENTRES[0, index] + normal[1] * _CENTRES[1, index]
            cosine += normal[2] * _CENTRES[2, index]
            total += cache.guides[place, index] * (max(cosine, 0.0) if on_surface else 1.0)
            cdf[index + 1] = total
    cdf[BINS] = total


@kernel_part
def guided(start: Vertex, cdf: np.ndarray, u: float, v: float) -> tuple[Vector, float]:
    """A direction, and its usual density over the density that it was drawn with."""
    _, normal, on_surface = start
    if u < _GUIDED:
        index, across = pick(cdf, u / _GUIDED * cdf[BINS])
        height = (index // COLUMNS + v) * (2.0 / ROWS) - 1.0
        angle = (index % COLUMNS + across) * (2.0 * math.pi / COLUMNS) - math.pi
        radius = math.sqrt(max(0.0, 1.0 - height * height))
        direction = radius * math.cos(angle), height, radius * math.sin(angle)
    else:
        direction = scatter(normal, on_surface, (u - _GUIDED) / (1.0 - _GUIDED), v)
        index = bin_of(direction)
    usual = scatter_density(normal, on_surface, direction)
    by_guide = (cdf[index + 1] - cdf[index]) / cdf[BINS] * BINS / (4.0 * math.pi)
    return direction, usual / max(_GUIDED * by_guide + (1.0 - _GUIDED) * usual, 1e-30)
