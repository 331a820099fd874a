"""The update of `recipe`, in one pass over the parameters."""

import numpy as np

from lightkiln.maths.kernel import kernel
from lightkiln.network.fused.simd import (
    NATIVE,
    absolute,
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
def adam(
    state: np.ndarray, gradient: np.ndarray, span: tuple[int, int], numbers: tuple[float, ...]
) -> None:
    """Update `state[:, start:stop]` (values and two moments), and leave `gradient` zero."""
    rate, memory, shrink, momentum, epsilon = numbers
    start, stop = span
    values, firsts, seconds = state[0, start:], state[1, start:], state[2, start:]
    for at in range(0, stop - start, len(NATIVE)):
        slope = load(gradient, at, NATIVE)
        store(gradient, at, zeros(NATIVE))
        first = multiply_add(load(firsts, at, NATIVE), momentum, slope * (1 - momentum))
        second = multiply_add(load(seconds, at, NATIVE), memory, slope * slope * (1 - memory))
        store(firsts, at, where_above(absolute(first), _NEGLIGIBLE, first))
        store(seconds, at, where_above(second, _NEGLIGIBLE, second))
        value = load(values, at, NATIVE) - first / (sqrt(second) + epsilon) * rate
        store(values, at, value - at_most(at_least(value, -shrink), shrink))
