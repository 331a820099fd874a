"""The encoding's update of `recipe`, in one pass over the parameters."""

import numpy as np

from lightkiln.maths.kernel import kernel
from lightkiln.network.fused.simd import (
    NATIVE,
    at_least,
    at_most,
    load,
    multiply_add,
    sqrt,
    store,
    where_above,
    zeros,
)

# Moments that decay for long would become subnormal, which some CPUs handle very slowly.
_NEGLIGIBLE = 1e-34


@kernel
def update(
    values: np.ndarray,
    squares: np.ndarray,
    gradient: np.ndarray,
    numbers: tuple[float, ...],
) -> None:
    """Leaves `gradient` zero."""
    rate, memory, penalty, most_shrink, epsilon = numbers
    for at in range(0, len(values), len(NATIVE)):
        slope = load(gradient, at, NATIVE)
        store(gradient, at, zeros(NATIVE))
        square = multiply_add(load(squares, at, NATIVE), memory, slope * slope * (1 - memory))
        store(squares, at, where_above(square, _NEGLIGIBLE, square))
        step = rate / (sqrt(square) + epsilon)
        value, shrink = (
            load(values, at, NATIVE) - step * slope,
            at_most(step * penalty, most_shrink),
        )
        store(values, at, value - at_most(at_least(value, 0 - shrink), shrink))
