"""Shadows for a lamp that was not baked, from the walls that the probes measured.

A line is followed from probe to probe, always by a way that is open. It is blocked where it
passes the wall of the probe that it has reached. `PrtRelight.compute` does the same.
"""

import math
from typing import NamedTuple

import numpy as np

from lightkiln.maths.box import Vector
from lightkiln.maths.kernel import kernel_part
from lightkiln.trace.vector import along, dot, scaled

# Both are in spacings. The margin keeps a lamp or surfel on a wall from being behind it.
_STEP, _MARGIN = 0.4, 0.03
_MOST_STEPS = 256
_OPEN = 255


class WallTable(NamedTuple):
    reach: np.ndarray
    buried: np.ndarray
    shape: tuple[int, int, int]
    spacing: float


@kernel_part
def in_sight(walls: WallTable, probe: int, start: Vector, end: Vector) -> bool:
    """`probe` sees `start`. Both points count from the first probe."""
    width, height, _ = walls.shape
    strides = 1, width, width * height
    probe = np.int64(probe)  # type: ignore[assignment]
    first = scaled(start, 1 / walls.spacing)
    line = along(scaled(end, 1 / walls.spacing), first, -1.0)
    steps = int(min(math.sqrt(dot(line, line)) / _STEP + 1, 1e6))
    cell = float(probe % width), float(probe // width % height), float(probe // strides[2])
    offset, stride = along(first, cell, -1.0), scaled(line, 1 / steps)
    for _ in range(min(steps, _MOST_STEPS)):
        offset = along(offset, stride, 1.0)
        for axis in range(3):
            sign = 1 if offset[axis] > 0 else -1
            away, reach = abs(offset[axis]), walls.reach[probe, 2 * axis + (sign < 0)]
            if away > 0.5 and reach == _OPEN:
                if not 0 <= cell[axis] + sign < walls.shape[axis]:
                    continue
                if not walls.buried[probe + sign * strides[axis]]:
                    move = 1.0 * (axis == 0), 1.0 * (axis == 1), 1.0 * (axis == 2)
                    cell, offset = along(cell, move, sign), along(offset, move, -sign)
                    probe += sign * strides[axis]
                    continue
            wall = reach / _OPEN + _MARGIN
            if sign * (first[axis] - cell[axis]) <= wall < away:
                return False
    return True
