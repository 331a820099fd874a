"""A baked volume: the tables that the file, the kernels and the compute shaders all share."""

from dataclasses import dataclass, field

import numpy as np

from lightkiln.maths.box import Box, Vector
from lightkiln.scene.model import Light

RAYS = 512
MOST_PROBES = 1 << 19
# A shadow mask has a bit for each direction of a square over a surfel's hemisphere.
MASK_SIDE = 48
MASK_WORDS = MASK_SIDE**2 // 32
ALWAYS_SHADOWED, NEVER_SHADOWED = 0, 1

PROBE = np.dtype(
    [
        ("first_factor", "<u4"),
        ("brick_factors", "<u2"),
        ("sky_factors", "<u2"),
        # Free distance along +X, -X, +Y, -Y, +Z and -Z, in 255ths of the spacing.
        ("reach", "u1", 6),
        ("buried", "<u2"),
    ]
)
# The weight is a count of rays, with their mean direction in 127ths.
FACTOR = np.dtype([("brick", "<u4"), ("direction", "i1", 3), ("rays", "u1")])
BRICK = np.dtype([("first_surfel", "<u4"), ("surfels", "<u4")])
SURFEL = np.dtype(
    [
        ("position", "<f4", 3),
        ("normal", "<f2", 3),
        # The cosine-weighted share of the hemisphere that is sky.
        ("openness", "<f2"),
        ("albedo", "<f2", 3),
        ("weight", "<f2"),
        ("tangent", "<f2", 4),
        # The nearest probe that saw it, which lends it the previous bounce.
        ("probe", "<u4"),
        ("mask", "<u4"),
    ]
)
# A slot of the correction's hash table: a node's values along +X, -X, +Y and so on, and its tag.
GAIN = np.dtype([("values", "i1", 6), ("tag", "<u2")])


@dataclass(frozen=True)
class Grid:
    """Probes in rows: X runs fastest, then Y, then Z, as in a 3D texture."""

    origin: Vector
    spacing: float
    shape: tuple[int, int, int]

    def __len__(self) -> int:
        return self.shape[0] * self.shape[1] * self.shape[2]

    @property
    def box(self) -> Box:
        return Box.of(self.origin, self.origin + np.subtract(self.shape, 1) * self.spacing)

    def positions(self) -> np.ndarray:
        cells = np.stack(np.unravel_index(np.arange(len(self)), self.shape, order="F"), axis=1)
        return self.origin + cells * self.spacing

    def cells_of(self, positions: np.ndarray) -> np.ndarray:
        """The probe at the low corner of each position's cell; -1 outside the grid."""
        cells = np.floor((positions - self.origin) / self.spacing)
        inside = ((cells >= 0) & (cells < self.shape)).all(axis=1)
        return np.where(inside, cells @ np.cumprod([1, *self.shape[:2]]), -1).astype(np.intp)


@dataclass(frozen=True, eq=False)
class Transfer:
    """Surfel positions count from the grid's origin, so that float32 serves far-off levels."""

    grid: Grid
    unity_axes: bool
    lights: tuple[Light, ...]
    """The scene's own, in world space."""
    probes: np.ndarray
    factors: np.ndarray
    """Probe by probe: its bricks in rising order, then its patches of sky."""
    bricks: np.ndarray
    surfels: np.ndarray
    masks: np.ndarray
    """uint32 [masks, MASK_WORDS]; a set bit is a direction in which nothing is in the way."""
    lamp_bits: np.ndarray
    """uint32 [surfels, words]; bit i is set where the i-th of `lamps` is in sight."""
    surfel_glow: np.ndarray
    """float32 [surfels, 3] irradiance straight from emissive surfaces; no rows without any."""
    probe_glow: np.ndarray
    """float32 [probes, 3, 9], likewise."""
    gains: np.ndarray = field(default_factory=lambda: np.zeros(0, GAIN))
    """The correction's table, of a power of two slots; no rows without one."""

    @property
    def lamps(self) -> tuple[Light, ...]:
        return lamps_of(self.lights)

    @property
    def buried(self) -> np.ndarray:
        return self.probes["buried"] != 0


def lamps_of(lights: tuple[Light, ...]) -> tuple[Light, ...]:
    return tuple(light for light in lights if light.kind != "directional")


def words_for(bits: int) -> int:
    return -(-bits // 32)
