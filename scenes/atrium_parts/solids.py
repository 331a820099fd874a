"""Closed solids with outward faces. A solid is its triangles' corners, [T, 3, 3]."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

Point = tuple[float, float, float]
CLOTH_THICKNESS = 0.012


def loft(rings: np.ndarray) -> np.ndarray:
    """The solid through `rings` [count, corners, 3]. Its ends pair corner i with corner -1 - i."""
    turned = np.roll(rings, -1, axis=1)
    quads = [np.stack([rings[:-1], turned[:-1], turned[1:], rings[1:]], 2).reshape(-1, 4, 3)]
    first = np.arange(rings.shape[1] // 2 - 1)
    across = np.stack([first, first + 1, -2 - first, -1 - first], axis=1)
    quads += [rings[0][across[:, ::-1]], rings[-1][across]]
    corners = np.concatenate(quads)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3, 3)
    return corners if np.linalg.det(corners).sum() > 0 else corners[:, ::-1]


def block(low: Point, high: Point) -> np.ndarray:
    (x0, y0, z0), (x1, y1, z1) = low, high
    return loft(np.array([[(x0, y, z0), (x1, y, z0), (x1, y, z1), (x0, y, z1)] for y in (y0, y1)]))


def slab(half_width: float, bottom: float, top: float) -> np.ndarray:
    """A square block on the Y axis."""
    return block((-half_width, bottom, -half_width), (half_width, top, half_width))


def frame(inner: tuple[float, float], width: float, bottom: float, top: float) -> np.ndarray:
    """Four blocks around a rectangular opening whose half sizes in X and Z are `inner`."""
    x, z = inner
    long_side = block((-x - width, bottom, z), (x + width, top, z + width))
    short_side = block((x, bottom, -z), (x + width, top, z))
    half = np.concatenate([long_side, short_side])
    return np.concatenate([half, half * (-1, 1, -1)])


def lathe(
    profile: Sequence[tuple[float, float]], sides: int, scale: np.ndarray | float = 1.0
) -> np.ndarray:
    """`profile`, as (radius, height), turned about Y. `scale` varies it by ring and side."""
    radius, height = np.array(profile).T[:, :, None]
    angle = 2 * np.pi * (np.arange(sides) + 0.5) / sides
    radius = radius * scale
    parts = np.broadcast_arrays(radius * np.cos(angle), height, radius * np.sin(angle))
    return loft(np.stack(parts, axis=-1))


def bulge(radius: float, bottom: float, top: float) -> list[tuple[float, float]]:
    """The profile of a half-round moulding on a cylinder of `radius`."""
    half = (top - bottom) / 2
    angles = np.linspace(0, np.pi, 5)
    return [(radius + half * np.sin(a), bottom + half * (1 - np.cos(a))) for a in angles]


def arch_wall(width: float, radius: float, top: float, thickness: float) -> np.ndarray:
    """A wall along X, standing on Y = 0, with a half-round opening."""
    angles = np.linspace(np.pi, 0, 17)
    underside = [(radius * np.cos(a), radius * np.sin(a)) for a in angles]
    z = thickness / 2
    return loft(
        np.array(
            [
                [(x, y, -z), (x, y, z), (x, top, z), (x, top, -z)]
                for x, y in [(-width / 2, 0), *underside, (width / 2, 0)]
            ]
        )
    )


def arch_band(inner: float, outer: float, thickness: float, stones: int) -> list[np.ndarray]:
    """The wedges of a half-round arch in the XY plane."""
    z = thickness / 2
    section = [(inner, -z), (inner, z), (outer, z), (outer, -z)]
    edges = np.linspace(0, np.pi, stones + 1)
    return [
        loft(
            np.array(
                [
                    [(r * np.cos(a), r * np.sin(a), depth) for r, depth in section]
                    for a in np.linspace(start, stop, 3)
                ]
            )
        )
        for start, stop in pairwise(edges)
    ]


def cloth(points: np.ndarray) -> np.ndarray:
    """A thin solid around the sheet through `points` [rows, columns, 3]."""
    normal = np.cross(np.gradient(points, axis=0), np.gradient(points, axis=1))
    offset = normal * CLOTH_THICKNESS / 2 / np.linalg.norm(normal, axis=-1, keepdims=True)
    return loft(np.concatenate([points + offset, (points - offset)[:, ::-1]], axis=1))
