"""Random buildings and yards to train the placer on. Sizes are in metres."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from lightkiln.maths.box import Box, Vector, vector
from lightkiln.maths.vectors import unit
from lightkiln.scene.model import Light, Material, Scene

_CUBE_CORNERS = np.array(list(product((0, 1), repeat=3)))
_CUBE_SIDES = np.array(
    [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
)
_CUBE_TRIANGLES = _CUBE_SIDES[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
_THICKNESS = 0.25

_Count = int | np.integer


def generate_scene(rng: np.random.Generator, varied: bool = False) -> tuple[Scene, Vector, Box]:
    """A scene, the radiance of its sky, and the box to place probes in.

    `varied` adds upper floors, screens, walls at an angle, and boxes that take in the outside.
    """
    site = _Site(rng)
    kind = rng.choice(["rooms", "hall", "yard"], p=[0.45, 0.35, 0.2])
    daylight = kind == "yard" or rng.random() < 0.7
    site.slab(1, -_THICKNESS, openings=0)
    if kind == "yard":
        site.blocks(rng.integers(3, 9), largest=0.35, tallest=1.0)
    else:
        for axis in (0, 2):
            for position in (-_THICKNESS, site.size[axis]):
                site.slab(axis, position, openings=rng.integers(0, 3) * daylight)
        site.slab(1, site.size[1], openings=rng.integers(kind == "hall", 3) * daylight)
        site.blocks(rng.integers(0, 8), largest=0.2, tallest=0.5)
    if kind == "rooms":
        for axis in rng.choice([0, 2], rng.integers(0, 4)):
            site.slab(axis, rng.uniform(0.25, 0.75) * site.size[axis], rng.integers(1, 3))
    if kind == "hall":
        site.colonnades()
    if varied and kind != "yard" and site.size[1] > 4 and rng.random() < 0.5:
        site.slab(1, rng.uniform(0.4, 0.6) * site.size[1], openings=rng.integers(1, 3))
    if varied:
        site.screens(rng.integers(0, 6))
    site.lamps(rng.integers(0, 3) if daylight else rng.integers(1, 6))
    if daylight and rng.random() < 0.8:
        direction = vector(unit(np.array([rng.normal(), -rng.uniform(0.5, 2), rng.normal()])))
        site.lights.append(Light("directional", site.tint(rng.uniform(2, 12)), direction=direction))
    sky = site.tint(rng.uniform(0.3, 1.5) * daylight)
    scene, box = site.scene(), Box.of((0, 0, 0), site.size * (1, rng.choice([1, 1, 0.7]), 1))
    if varied and rng.random() < 0.25:
        turn = Rotation.from_euler("y", rng.uniform(0, np.pi / 2)).apply
        lights = tuple(replace(each, position=vector(turn(each.position))) for each in scene.lights)
        scene = replace(scene, vertices=turn(scene.vertices), lights=lights)
        box = scene.box
    elif varied and rng.random() < 0.3:
        box = Box.of(-site.size * rng.uniform(0, (0.3, 0, 0.3)), site.size * rng.uniform(1, 1.3, 3))
    return scene, sky, box


class _Site:
    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        length = np.exp(rng.uniform(np.log(3), np.log(32)))
        height = np.clip(length * rng.uniform(0.15, 0.6), 2.4, 14)
        self.size = np.array([length, height, max(length * rng.uniform(0.35, 1), 2.5)])
        self.lights: list[Light] = []
        self._solids: list[tuple[np.ndarray, Material]] = []

    def tint(self, level: float) -> Vector:
        return vector(level * self._rng.uniform(0.6, 1, 3))

    def slab(self, axis: int, position: float, openings: _Count) -> None:
        """A wall, floor or roof across the site, with windows or doors side by side."""
        along, across = (0, 2) if axis == 1 else (2 - axis, 1)
        paint, length, width = self._paint(), self.size[along], self.size[across]

        def piece(start: float, end: float, near: float, far: float) -> None:
            low, high = np.empty(3), np.empty(3)
            low[[axis, along, across]] = position, start, near
            high[[axis, along, across]] = position + _THICKNESS, end, far
            self._add(low, high, paint)

        start = -_THICKNESS
        for first, last in pairwise(np.linspace(0, length, openings + 1)):
            left, right = first + (last - first) * self._rng.uniform((0.05, 0.55), (0.45, 0.95))
            sill, lintel = width * self._rng.uniform((-0.2, 0.6), (0.4, 0.95))
            piece(start, left, -_THICKNESS, width + _THICKNESS)
            piece(left, right, -_THICKNESS, max(sill, 0))
            piece(left, right, lintel, width + _THICKNESS)
            start = right
        piece(start, length + _THICKNESS, -_THICKNESS, width + _THICKNESS)

    def blocks(self, count: _Count, largest: float, tallest: float) -> None:
        """Furniture or houses on the ground, and some table tops or canopies above it."""
        for _ in range(count):
            extent = self.size * self._rng.uniform(0.06, (largest, tallest, largest))
            low = self._rng.uniform(0, self.size - extent) * (1, 0, 1)
            high = low + extent
            low[1] = high[1] - 0.1 if self._rng.random() < 0.3 else -0.1
            self._add(low, high, self._paint())

    def screens(self, count: _Count) -> None:
        """Thin upright sheets, such as curtains and banners."""
        for _ in range(count):
            extent = self.size * self._rng.uniform(0.1, 0.45, 3)
            extent[self._rng.choice([0, 2])] = 0.03
            low = self._rng.uniform(0, self.size - extent)
            self._add(low, low + extent, self._paint())

    def colonnades(self) -> None:
        """Rows of columns that carry galleries along the long walls."""
        (length, height, width), paint = self.size, self._paint()
        depth, radius = width * self._rng.uniform(0.15, 0.3), length * self._rng.uniform(0.01, 0.02)
        for z, wall in ((depth, 0), (width - depth, width))[: self._rng.integers(1, 3)]:
            for x in np.linspace(0, length, self._rng.integers(4, 9))[1:-1]:
                self._add((x - radius, -0.1, z - radius), (x + radius, height, z + radius), paint)
            level = height * self._rng.uniform(0.35, 0.6)
            self._add((0, level, min(z, wall)), (length, level + _THICKNESS, max(z, wall)), paint)

    def lamps(self, count: _Count) -> None:
        for _ in range(count):
            centre = self.size * self._rng.uniform((0.1, 0.4, 0.1), (0.9, 0.97, 0.9))
            power = self.size[1] ** 2 * self._rng.uniform(0.2, 2)
            if self._rng.random() < 0.5:
                self.lights.append(Light("point", self.tint(power), vector(centre)))
            else:
                half = self.size[1] * self._rng.uniform(0.05, 0.15) * np.array([1, 0.1, 1])
                glow = Material(emission=self.tint(power / (4 * half[0] * half[2])))
                self._add(centre - half, centre + half, glow)

    def scene(self) -> Scene:
        solids = np.arange(len(self._solids), dtype=np.int32)
        triangles = _CUBE_TRIANGLES + len(_CUBE_CORNERS) * solids[:, None, None]
        return Scene(
            vertices=np.vstack([corners for corners, _ in self._solids]),
            triangles=triangles.reshape(-1, 3).astype(np.int32),
            triangle_materials=np.repeat(solids, len(_CUBE_TRIANGLES)),
            materials=tuple(material for _, material in self._solids),
            lights=tuple(self.lights),
        )

    def _paint(self) -> Material:
        vivid = self._rng.random() < 0.25
        colour = (
            self._rng.uniform(0.05, 0.8, 3) if vivid else self.tint(self._rng.uniform(0.3, 0.9))
        )
        return Material(base_colour=vector(colour))

    def _add(self, low: ArrayLike, high: ArrayLike, material: Material) -> None:
        self._solids.append((np.where(_CUBE_CORNERS, high, low), material))
