"""Random numbers as pure functions of (point, sample, dimension), so threads cannot matter.

Pairs are Owen-scrambled Sobol points, shuffled apart for each dimension, after Burley,
"Practical Hash-based Owen Scrambling" (2020).
"""

import math
from typing import Any

from numba import types
from numba.extending import intrinsic

from lightkiln.maths.box import Vector
from lightkiln.maths.kernel import kernel_part

_LOW = 0xFFFFFFFF
_TO_UNIT = 2.0**-32


@intrinsic
def _reverse(_: Any, value: Any) -> Any:
    """Reverse the low 32 bits."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.lshr(builder.bitreverse(arguments[0]), arguments[0].type(32))

    return types.int64(types.int64), emit


@kernel_part
def mix(key: int, value: int) -> int:
    """A 64-bit hash of both; integers wrap in kernels."""
    bits = (key ^ value * 0x2545F4914F6CDD1D) + 0x632BE59BD9B4E019
    bits = (bits ^ (bits >> 32 & _LOW)) * 0x3C79AC492BA7B653
    bits = (bits ^ (bits >> 32 & _LOW)) * 0x1C69B3F74AC4AE35
    return bits ^ (bits >> 32 & _LOW)


@kernel_part
def uniform(key: int, value: int) -> float:
    return (mix(key, value) & _LOW) * _TO_UNIT


@kernel_part
def _scramble(bits: int, key: int) -> int:
    """Each bit is flipped by a hash of the bits below it, then the order is reversed."""
    bits ^= bits * 0x3D20ADEA
    bits = (bits + key) * (key >> 32 | 1)
    bits ^= bits * 0x05526C56
    bits ^= bits * 0x53A22864
    return _reverse(bits)


@kernel_part
def sobol_pair(key: int, sample: int, dimension: int) -> tuple[float, float]:
    key = mix(key, dimension)
    first = second = _scramble(_reverse(sample), key)
    # The second Sobol dimension multiplies by Pascal's triangle modulo two.
    second ^= (second & 0xFFFF0000) >> 16
    second ^= (second & 0xFF00FF00) >> 8
    second ^= (second & 0xF0F0F0F0) >> 4
    second ^= (second & 0xCCCCCCCC) >> 2
    second ^= (second & 0xAAAAAAAA) >> 1
    return _scramble(first, mix(key, 1)) * _TO_UNIT, _scramble(second, mix(key, 2)) * _TO_UNIT


@kernel_part
def scatter(normal: Vector, on_surface: bool, u: float, v: float) -> Vector:
    """A direction: cosine-distributed about `normal` on a surface, else uniform."""
    height = math.sqrt(1.0 - u) if on_surface else 1.0 - 2.0 * u
    radius = math.sqrt(max(0.0, 1.0 - height * height))
    s, t = radius * math.cos(2.0 * math.pi * v), radius * math.sin(2.0 * math.pi * v)
    # The branchless frame of Duff and others (2017).
    x, y, z = normal
    sign = math.copysign(1.0, z)
    a = -1.0 / (sign + z)
    b = x * y * a
    return (
        s * (1.0 + sign * x * x * a) + t * b + height * x,
        s * sign * b + t * (sign + y * y * a) + height * y,
        -s * sign * x - t * y + height * z,
    )


@kernel_part
def scatter_density(normal: Vector, on_surface: bool, direction: Vector) -> float:
    cosine = normal[0] * direction[0] + normal[1] * direction[1] + normal[2] * direction[2]
    return max(cosine, 0.0) / math.pi if on_surface else 0.25 / math.pi
