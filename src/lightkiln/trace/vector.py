"""Three-vectors as tuples, which Numba keeps in registers."""

import math

import numpy as np

from lightkiln.maths.box import Vector
from lightkiln.maths.kernel import kernel_part

BLACK = (0.0, 0.0, 0.0)
WHITE = (1.0, 1.0, 1.0)


@kernel_part
def load(table: np.ndarray, row: int, column: int) -> Vector:
    x, y, z = table[row, column], table[row, column + 1], table[row, column + 2]
    return np.float64(x), np.float64(y), np.float64(z)


@kernel_part
def store(table: np.ndarray, row: int, a: Vector) -> None:
    table[row, 0], table[row, 1], table[row, 2] = a


@kernel_part
def add(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@kernel_part
def along(a: Vector, b: Vector, amount: float) -> Vector:
    return a[0] + b[0] * amount, a[1] + b[1] * amount, a[2] + b[2] * amount


@kernel_part
def times(a: Vector, b: Vector) -> Vector:
    return a[0] * b[0], a[1] * b[1], a[2] * b[2]


@kernel_part
def scaled(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


@kernel_part
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel_part
def largest(a: Vector) -> float:
    return max(a[0], a[1], a[2])


@kernel_part
def toward(start: Vector, end: Vector) -> tuple[Vector, float]:
    """The unit direction and the distance."""
    offset = along(end, start, -1.0)
    distance = math.sqrt(dot(offset, offset))
    return scaled(offset, 1.0 / max(distance, 1e-30)), distance
