"""The atrium's repeated pieces, each about its own origin, and what they are painted with."""

import numpy as np

from atrium_parts import textures
from atrium_parts.glb import Paint, Shape
from atrium_parts.solids import arch_band, arch_wall, block, bulge, cloth, lathe, slab

BAY = 2.6

FLOOR = Paint("floor", texture=textures.marble_floor(), tile_metres=BAY)
SANDSTONE = Paint("sandstone", texture=textures.ashlar(), tile_metres=BAY)
MARBLE = Paint("marble", (0.66, 0.62, 0.54))
PLASTER = Paint("plaster", (0.60, 0.57, 0.52))
BRICK = Paint("brick", (0.40, 0.12, 0.06))
TERRACOTTA = Paint("terracotta", (0.45, 0.16, 0.07))
WOOD = Paint("wood", (0.17, 0.085, 0.045))
IRON = Paint("iron", (0.04, 0.035, 0.03))
LEAVES = Paint("leaves", (0.06, 0.15, 0.035))
GLAZE = Paint("glaze", (0.03, 0.36, 0.42))
RED = Paint("red cloth", (0.60, 0.018, 0.015))
GREEN = Paint("green cloth", (0.02, 0.30, 0.09))
BLUE = Paint("blue cloth", (0.02, 0.10, 0.52))
GOLD = Paint("gold cloth", (0.75, 0.40, 0.03))
FLAME = Paint("flame", (0.0, 0.0, 0.0), emission=(50.0, 28.0, 12.0))


def column(height: float, radius: float, flutes: int) -> Shape:
    r, neck, sides = radius, height - 1.5 * radius, 32 if flutes else 20
    base = [*bulge(1.15 * r, 0.6 * r, 1.0 * r), *bulge(1.05 * r, 1.08 * r, 1.3 * r)]
    rises = np.linspace(0, 1, 3)
    shaft = [(r * (1 - 0.16 * t**2), 1.2 * r + t * (neck - 1.1 * r)) for t in rises]
    fluting = np.tile([1, 0.945, 0.925, 0.945], flutes) if flutes else np.ones(sides)
    flare = [(r * (0.86 + 0.46 * t**2), neck + r * (0.25 + 0.8 * t)) for t in np.linspace(0, 1, 4)]
    return [
        (MARBLE, slab(1.42 * r, -0.02, 0.62 * r)),
        (MARBLE, lathe(base, sides)),
        (MARBLE, lathe(shaft, len(fluting), fluting)),
        (MARBLE, lathe([*bulge(0.88 * r, neck, neck + 0.2 * r), *flare], sides)),
        (MARBLE, slab(1.42 * r, height - 0.47 * r, height)),
    ]


def arch(width: float, radius: float, top: float, thickness: float, stones: int) -> Shape:
    wedges = arch_band(radius - 0.02, min(1.24 * radius, width / 2), thickness + 0.05, stones)
    return [
        (SANDSTONE, arch_wall(width, radius, top, thickness)),
        *((BRICK if index % 2 else MARBLE, wedge) for index, wedge in enumerate(wedges)),
    ]


def balustrade(width: float) -> Shape:
    radii = [0.05, 0.03, 0.055, 0.068, 0.055, 0.034, 0.026, 0.05]
    heights = [0.08, 0.15, 0.21, 0.29, 0.38, 0.52, 0.66, 0.76]
    baluster = lathe(list(zip(radii, heights, strict=True)), 8)
    return [
        (MARBLE, block((-width / 2, -0.02, -0.1), (width / 2, 0.09, 0.1))),
        (MARBLE, block((-width / 2, 0.75, -0.11), (width / 2, 0.85, 0.11))),
        *((MARBLE, baluster + np.array([x, 0, 0])) for x in np.linspace(-0.3, 0.3, 4) * width),
    ]


def banner(paint: Paint, length: float) -> Shape:
    """Hangs from a rod at the origin, facing Z, with a pointed and trimmed hem."""

    def sheet(start: float, stop: float, rows: int) -> np.ndarray:
        t, s = np.meshgrid(np.linspace(start, stop, rows), np.linspace(-1, 1, 37), indexing="ij")
        folds = (0.015 + 0.05 * t) * np.sin(9 * s + 1.6 * np.sin(3 * t + 2 * s))
        drop = t * (length - 0.35 * np.abs(s))
        return cloth(np.dstack([0.62 * s * (1 - 0.06 * t), -drop, folds + 0.05 * np.sin(3 * t)]))

    return [
        (paint, sheet(0, 0.88, 10)),
        (GOLD, sheet(0.88, 0.93, 2)),
        (paint, sheet(0.93, 1, 3)),
        (IRON, block((-0.72, -0.02, -0.025), (0.72, 0.03, 0.025))),
        *((IRON, block((x, -0.01, -0.45), (x + 0.03, 0.02, 0))) for x in (-0.69, 0.66)),
    ]


def curtains(paint: Paint, height: float) -> Shape:
    """A pair across one bay, tied back to its sides."""
    t, s = np.meshgrid(np.linspace(0, 1, 16), np.linspace(0, 1, 55), indexing="ij")
    tie = 2 / 3
    above = np.sqrt(np.clip(1 - (t / tie) ** 2, 0, 1)) * np.clip(1.25 - 0.6 * t / tie, 0, 1)
    spread = 0.28 + 0.88 * above + 0.5 * np.clip(t - tie, 0, 1)
    folds = (0.03 + 0.045 * t) * np.sin(31 * s + 1.2 * np.sin(5 * s + 2 * t))
    left = cloth(np.dstack([-1.17 + spread * s, height - (height - 0.04) * t, folds]))
    rod = block((-BAY / 2, height - 0.02, -0.03), (BAY / 2, height + 0.03, 0.03))
    return [(paint, left), (paint, left * (-1, 1, -1)), (IRON, rod)]


def swag(paint: Paint, span: float) -> Shape:
    """Sags along Z between two points `span` apart."""
    t, s = np.meshgrid(np.linspace(-1, 1, 33), np.linspace(-1, 1, 25), indexing="ij")
    slack = 1 - t**2
    drop = slack * (1.25 + 0.12 * (1 - s**2) + 0.05 * np.sin(8 * s + 2 * t))
    return [(paint, cloth(np.dstack([0.6 * s * (1 - 0.15 * slack), -drop, t * span / 2])))]


def urn(paint: Paint, height: float) -> Shape:
    t = np.linspace(0, 1, 19)
    radii = 0.15 + 0.2 * np.sin(np.pi * t**1.5) ** 1.3 - 0.03 * t
    outside = [*zip(radii, 0.92 * t - 0.01, strict=True), (0.13, 0.96), (0.18, 1.0)]
    return [(paint, lathe([*outside, (0.14, 1.0), (0.09, 0.9)], 40) * height)]


def potted_tree() -> Shape:
    rng = np.random.default_rng(3)
    pot = [(0.24, -0.01), (0.35, 0.5), (0.39, 0.5), (0.39, 0.6), (0.33, 0.6), (0.32, 0.53)]
    t = np.linspace(0.015, 0.985, 44)
    crown = list(zip(0.44 * np.sin(np.pi * t**0.62) ** 0.85, 0.75 + 2.0 * t, strict=True))
    return [
        (TERRACOTTA, lathe(pot, 40)),
        (WOOD, lathe([(0.05, 0.5), (0.04, 0.95)], 10)),
        (LEAVES, lathe(crown, 36, rng.uniform(0.87, 1.13, (44, 36)))),
    ]


def fountain() -> Shape:
    rim = [(1.42, -0.01), (1.42, 0.08), (1.32, 0.12), (1.32, 0.34), *bulge(1.36, 0.36, 0.48)]
    stem = [(0.34, 0.1), (0.3, 0.45), (0.15, 0.56), (0.11, 0.8), *bulge(0.12, 0.86, 0.96)]
    bowl = [(0.13 + 0.58 * np.sin(a), 1.32 - 0.3 * np.cos(a)) for a in np.linspace(0, 1.5, 8)]
    finial = [(0.1, 1.2), (0.06, 1.5), *bulge(0.03, 1.55, 1.79)]
    return [
        (MARBLE, lathe([*rim, (1.16, 0.48), (1.16, 0.2)], 64)),
        (GLAZE, lathe([(1.2, 0.15), (1.2, 0.36)], 64)),
        (MARBLE, lathe([*stem, *bowl, (0.75, 1.34), (0.66, 1.34), (0.6, 1.22)], 48)),
        (GLAZE, lathe([(0.55, 1.2), (0.66, 1.3)], 48)),
        (MARBLE, lathe(finial, 24)),
    ]


def bench(paint: Paint, height: float, half_depth: float) -> Shape:
    legs = 0.75 * half_depth
    return [
        (paint, block((-0.85, height - 0.08, -half_depth), (0.85, height, half_depth))),
        *((paint, block((x, -0.01, -legs), (x + 0.12, height - 0.04, legs))) for x in (-0.7, 0.58)),
    ]


def lantern(chain: float) -> Shape:
    """Glows at the origin, under `chain` metres of chain."""
    bar = slab(0.007, -0.15, 0.15)
    return [
        (FLAME, lathe([(0.04, -0.1), (0.075, -0.04), (0.075, 0.04), (0.04, 0.1)], 8)),
        (IRON, lathe([(0.15, 0.14), (0.03, 0.24), (0.008, 0.26), (0.008, chain)], 8)),
        (IRON, lathe([(0.01, -0.2), (0.05, -0.14), (0.01, -0.1)], 8)),
        *((IRON, bar + np.array([x, 0, z])) for x in (-0.085, 0.085) for z in (-0.085, 0.085)),
    ]
