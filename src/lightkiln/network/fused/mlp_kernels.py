"""The MLP's forward pass, loss and backward pass, one cache-sized chunk of samples at a time.

Activations are stored a neuron to a row, so vectors run across samples and a narrow layer
wastes no lanes. A matrix is stored [rows / 4, columns, 4]. Its bias is the column that meets a
row of ones below the layer's inputs.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from lightkiln.maths.kernel import kernel, kernel_part
from lightkiln.network.fused.grid_kernels import CHUNK
from lightkiln.network.fused.simd import (
    NATIVE,
    WIDE,
    absolute,
    at_least,
    at_most,
    fold,
    fold_to_eight,
    item,
    load,
    multiply_add,
    power_of_two,
    store,
    to_float,
    truncate,
    where_above,
    zeros,
)

# Rows a power of two apart would compete for the same few cache sets.
PITCH = CHUNK + 16
_EIGHT = (0,) * 8
_NEGLIGIBLE = 1e-12


class Plan(NamedTuple):
    layers: np.ndarray
    """For each: its matrix's start, rows and columns; the rows of its input and its output."""
    features: int
    learns_features: bool
    channels: int
    dark: float
    largest_exponent: float


@kernel
def predict(
    plan: Plan,
    values: np.ndarray,
    features: np.ndarray,
    normals: np.ndarray,
    chunks: tuple[int, int],
    rows: np.ndarray,
    raw: np.ndarray,
) -> None:
    for chunk in range(*chunks):
        _forward(plan, values, features, normals, chunk, rows)
        for channel in range(plan.channels):
            _copy(rows[plan.layers[-1, 4] + channel], raw[channel, chunk * CHUNK :])


@kernel
def learn(
    plan: Plan,
    values: np.ndarray,
    features: np.ndarray,
    labels: tuple[np.ndarray, np.ndarray, np.ndarray],
    chunks: tuple[int, int],
    rows: np.ndarray,
    gradient: np.ndarray,
) -> float:
    """Add to `gradient`, overwrite `features` with their slopes, and return the loss."""
    normals, weight, targets = labels
    loss = 0.0
    for chunk in range(*chunks):
        _forward(plan, values, features, normals, chunk, rows)
        loss += _loss(plan, rows[plan.layers[-1, 4] :], weight, targets, chunk * CHUNK)
        for index in range(len(plan.layers) - 1, -1, -1):
            start, height, columns, source, target = plan.layers[index]
            matrix, inputs, slopes = values[start:], rows[source:], rows[target:]
            _add_outer_products(slopes, height, inputs, columns, gradient[start:])
            if index:
                _pass_back(matrix, height, columns, slopes, inputs, plan.layers[index - 1, 1], True)
            elif plan.learns_features:
                _pass_back(matrix, height, columns, slopes, inputs, plan.features, False)
                for feature in range(plan.features):
                    _copy(inputs[feature], features[chunk, feature])
    return loss


@kernel(_nrt=False)
def _forward(
    plan: Plan,
    values: np.ndarray,
    features: np.ndarray,
    normals: np.ndarray,
    chunk: int,
    rows: np.ndarray,
) -> None:
    for feature in range(plan.features):
        _copy(features[chunk, feature], rows[feature])
    if plan.channels == 3:
        for axis in range(3):
            _copy(normals[axis, chunk * CHUNK :], rows[plan.features + axis])
    for index in range(len(plan.layers)):
        start, height, columns, source, target = plan.layers[index]
        floor = -math.inf if index == len(plan.layers) - 1 else 0.0
        _layer(values[start:], height, columns, rows[source:], rows[target:], floor)


@kernel_part
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for at in range(0, CHUNK, len(NATIVE)):
        store(target, at, load(source, at, NATIVE))


@kernel(_nrt=False)
def _layer(
    matrix: np.ndarray, height: int, columns: int, inputs: np.ndarray, out: np.ndarray, floor: float
) -> None:
    for at in range(0, CHUNK, len(WIDE)):
        for row in range(0, height, 4):
            a = b = c = d = zeros(WIDE)
            for column in range(columns):
                x, w = load(inputs, column * PITCH + at, WIDE), row * columns + 4 * column
                a = multiply_add(x, item(matrix, w), a)
                b = multiply_add(x, item(matrix, w + 1), b)
                c = multiply_add(x, item(matrix, w + 2), c)
                d = multiply_add(x, item(matrix, w + 3), d)
            store(out, row * PITCH + at, at_least(a, floor))
            store(out, (row + 1) * PITCH + at, at_least(b, floor))
            store(out, (row + 2) * PITCH + at, at_least(c, floor))
            store(out, (row + 3) * PITCH + at, at_least(d, floor))


@kernel(_nrt=False)
def _pass_back(
    matrix: np.ndarray,
    height: int,
    columns: int,
    slopes: np.ndarray,
    inputs: np.ndarray,
    count: int,
    rectified: bool,
) -> None:
    """Overwrite the first `count` inputs, rounded up to four, with their own slopes."""
    for at in range(0, CHUNK, len(WIDE)):
        for column in range(0, count, 4):
            a = b = c = d = zeros(WIDE)
            for row in range(height):
                x = load(slopes, row * PITCH + at, WIDE)
                w = (row & ~3) * columns + (row & 3) + 4 * column
                a = multiply_add(x, item(matrix, w), a)
                b = multiply_add(x, item(matrix, w + 4), b)
                c = multiply_add(x, item(matrix, w + 8), c)
                d = multiply_add(x, item(matrix, w + 12), d)
            _put_slope(inputs, column * PITCH + at, a, rectified)
            _put_slope(inputs, (column + 1) * PITCH + at, b, rectified)
            _put_slope(inputs, (column + 2) * PITCH + at, c, rectified)
            _put_slope(inputs, (column + 3) * PITCH + at, d, rectified)


@kernel_part
def _put_slope(inputs: np.ndarray, at: int, slope: Any, rectified: bool) -> None:
    store(inputs, at, where_above(load(inputs, at, WIDE), 0, slope) if rectified else slope)


@kernel(_nrt=False)
def _add_outer_products(
    slopes: np.ndarray, height: int, inputs: np.ndarray, columns: int, gradient: np.ndarray
) -> None:
    for row in range(0, height, 4):
        for column in range(0, columns, 2):
            a0 = a1 = a2 = a3 = b0 = b1 = b2 = b3 = zeros(NATIVE)
            for at in range(0, CHUNK, len(NATIVE)):
                a = load(inputs, column * PITCH + at, NATIVE)
                b = load(inputs, (column + 1) * PITCH + at, NATIVE)
                slope = load(slopes, row * PITCH + at, NATIVE)
                a0, b0 = multiply_add(slope, a, a0), multiply_add(slope, b, b0)
                slope = load(slopes, (row + 1) * PITCH + at, NATIVE)
                a1, b1 = multiply_add(slope, a, a1), multiply_add(slope, b, b1)
                slope = load(slopes, (row + 2) * PITCH + at, NATIVE)
                a2, b2 = multiply_add(slope, a, a2), multiply_add(slope, b, b2)
                slope = load(slopes, (row + 3) * PITCH + at, NATIVE)
                a3, b3 = multiply_add(slope, a, a3), multiply_add(slope, b, b3)
            sums = fold(fold(fold(a0, a1), fold(a2, a3)), fold(fold(b0, b1), fold(b2, b3)))
            tile = row * columns + 4 * column
            store(gradient, tile, load(gradient, tile, _EIGHT) + fold_to_eight(sums))


@kernel(_nrt=False)
def _loss(
    plan: Plan, out: np.ndarray, weight: np.ndarray, targets: np.ndarray, first: int
) -> float:
    """Overwrite the raw outputs with their slopes; `torch_model.loss_of` is the twin."""
    loss = zeros(NATIVE)
    for at in range(0, CHUNK, len(NATIVE)):
        share = emphasis = load(weight, first + at, NATIVE)
        if plan.channels != 3:
            red, green = load(out, at, NATIVE), load(out, 4 * PITCH + at, NATIVE)
            level = at_least((red + green + load(out, 8 * PITCH + at, NATIVE)) * (1 / 3), 0)
            emphasis = share / (level + plan.dark)
        else:
            level = load(out, at, NATIVE) + load(out, PITCH + at, NATIVE)
            level = (level + load(out, 2 * PITCH + at, NATIVE)) * (1 / 3)
            level = _exp(at_most(level, plan.largest_exponent))
            emphasis = share * (1 + plan.dark) / (level + plan.dark)
        for channel in range(plan.channels):
            target = load(targets, channel * targets.shape[1] + first + at, NATIVE)
            light = load(out, channel * PITCH + at, NATIVE)
            if plan.channels == 3:
                light = _exp(at_most(light, plan.largest_exponent))
            error = light - target
            loss = multiply_add(absolute(error), share, loss)
            slope = where_above(absolute(error), _NEGLIGIBLE, error * emphasis)
            store(out, channel * PITCH + at, slope)
    store(out, CHUNK, loss)
    total = 0.0
    for lane in range(len(NATIVE)):
        total += out[0, CHUNK + lane]
    return total / plan.channels


@kernel_part
def _exp(x: Any) -> Any:
    """A power of two times a short series; LLVM would call the C library once a lane."""
    x = at_least(x, -80)
    # The second bound only keeps a NaN, which the series passes on, from becoming an integer.
    exponents = truncate(where_above(x, -81, multiply_add(x, 1 / math.log(2), 127.5)))
    rest = multiply_add(to_float(exponents) - 127, -math.log(2), x)
    series = multiply_add(rest, 1 / 720, 1 / 120)
    for coefficient in (1 / 24, 1 / 6, 1 / 2, 1.0, 1.0):
        series = multiply_add(series, rest, coefficient)
    return series * power_of_two(exponents)
