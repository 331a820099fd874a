"""Axis-aligned boxes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Box:
    minimum: Vector
    maximum: Vector

    @classmethod
    def of(cls, minimum: Iterable[float], maximum: Iterable[float]) -> "Box":
        return cls(vector(minimum), vector(maximum))

    @classmethod
    def around(cls, points: np.ndarray) -> "Box":
        return cls.of(points.min(axis=0), points.max(axis=0))

    @classmethod
    def around_finite(cls, points: np.ndarray) -> "Box":
        finite = points[np.isfinite(points).all(axis=1)]
        return cls.around(finite if len(finite) else np.zeros((1, 3)))

    @property
    def extent(self) -> np.ndarray:
        return np.subtract(self.maximum, self.minimum)

    @property
    def centre(self) -> np.ndarray:
        return np.add(self.minimum, self.maximum) / 2

    @property
    def diagonal(self) -> float:
        return math.dist(self.minimum, self.maximum)

    @property
    def has_volume(self) -> bool:
        return all(
            -math.inf < low < high < math.inf
            for low, high in zip(self.minimum, self.maximum, strict=True)
        )

    def grown(self, margin: float) -> "Box":
        return Box.of(np.subtract(self.minimum, margin), np.add(self.maximum, margin))

    def placed(self, matrices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The least and greatest corners [N, 3] of the box round each transformed copy."""
        linear = matrices[:, :3, :3]
        centres = linear @ self.centre + matrices[:, :3, 3]
        halves = np.abs(linear) @ (self.extent / 2)
        return centres - halves, centres + halves

    def overlaps(self, other: "Box") -> bool:
        return bool(
            np.all(
                np.maximum(self.minimum, other.minimum) <= np.minimum(self.maximum, other.maximum)
            )
        )

    def contains(self, points: np.ndarray) -> np.ndarray:
        return np.all((points >= self.minimum) & (points <= self.maximum), axis=-1)

    def normalise(self, points: np.ndarray) -> np.ndarray:
        """Positions as the network sees them: 0 to 1 across the box, clamped."""
        return np.clip((points - np.asarray(self.minimum)) / self.extent, 0.0, 1.0)

    def storable(self) -> "Box":
        """This box in float32 values, with flat axes thickened, as a weight file needs."""
        low, high = np.array([self.minimum, self.maximum], np.float32)
        rounding = 4 * np.spacing(np.maximum(np.abs(low), np.abs(high)))
        thinnest = np.maximum(rounding, np.float32(1e-3 * (self.diagonal or 1.0)))
        padding = np.where(high - low < thinnest, thinnest, np.float32(0))
        return Box.of(low - padding, high + padding)


def vector(values: Iterable[float]) -> Vector:
    x, y, z = values
    return float(x), float(y), float(z)
