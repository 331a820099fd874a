"""Interpolating one hash level or plane, forward and backward, and the frequency encoding.

Features are stored [chunk, feature, sample]. Each kernel first finds a chunk's corners, many
samples at a time, and then visits the table, all of an entry's features at a time.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from lightkiln.maths.kernel import kernel, kernel_part
from lightkiln.network.fused.simd import (
    NATIVE,
    at_most,
    item,
    load,
    load_spaced,
    multiply_add,
    prefetch,
    store,
    store_spaced,
    to_float,
    truncate,
    zeros,
)

CHUNK = 256
# Samples between asking for an entry and using it.
_AHEAD = 16


class Grid(NamedTuple):
    """A hash level, or some of the features of a plane."""

    start: int
    """Where its entries begin among all the parameters."""
    entries: int
    feature: int
    """The first feature that it gives."""
    scale: float
    dense: bool
    axes: tuple[int, ...]
    strides: tuple[int, ...]
    lanes: tuple[int, ...]
    """As long as an entry has features."""


@kernel
def interpolate(grid: Grid, values: np.ndarray, u: np.ndarray, features: np.ndarray) -> None:
    table = values[grid.start :]
    entries, shares = np.zeros((9, CHUNK), np.uint32), np.empty((8, CHUNK), np.float32)
    for chunk in range(u.shape[1] // CHUNK):
        _locate(grid, u, chunk * CHUNK, entries, shares)
        out = features[chunk, grid.feature]
        for sample in range(CHUNK):
            total = zeros(grid.lanes)
            for corner in range(1 << len(grid.axes)):
                at = corner * CHUNK + sample
                if not corner & 1:
                    prefetch(table, item(entries, at + _AHEAD) * len(grid.lanes))
                entry = load(table, item(entries, at) * len(grid.lanes), grid.lanes)
                total = multiply_add(entry, item(shares, at), total)
            store_spaced(out, sample, CHUNK, total)


@kernel
def accumulate(grid: Grid, u: np.ndarray, slopes: np.ndarray, gradient: np.ndarray) -> None:
    """Add the features' `slopes` into this grid's `gradient`, in the samples' order."""
    entries, shares = np.zeros((9, CHUNK), np.uint32), np.empty((8, CHUNK), np.float32)
    for chunk in range(u.shape[1] // CHUNK):
        _locate(grid, u, chunk * CHUNK, entries, shares)
        given = slopes[chunk, grid.feature]
        for sample in range(CHUNK):
            slope = load_spaced(given, sample, CHUNK, grid.lanes)
            for corner in range(1 << len(grid.axes)):
                at = corner * CHUNK + sample
                if not corner & 1:
                    prefetch(gradient, item(entries, at + _AHEAD) * len(grid.lanes))
                entry = item(entries, at) * len(grid.lanes)
                total = multiply_add(slope, item(shares, at), load(gradient, entry, grid.lanes))
                store(gradient, entry, total)


@kernel
def waves(
    u: np.ndarray, octaves: int, first: int, chunks: tuple[int, int], features: np.ndarray
) -> None:
    """Each octave comes from the one before by doubling the angle, in float64."""
    sines, cosines = np.empty(CHUNK), np.empty(CHUNK)
    for chunk in range(*chunks):
        for axis in range(3):
            along = u[axis, chunk * CHUNK : (chunk + 1) * CHUNK]
            for sample in range(CHUNK):
                if first:
                    features[chunk, axis, sample] = along[sample]
                angle = math.pi * along[sample]
                sines[sample], cosines[sample] = math.sin(angle), math.cos(angle)
            for row in range(first + 2 * octaves * axis, first + 2 * octaves * (axis + 1), 2):
                pair = features[chunk, row : row + 2]
                for sample in range(CHUNK):
                    sine, cosine = sines[sample], cosines[sample]
                    pair[0, sample], pair[1, sample] = sine, cosine
                    sines[sample] = 2 * sine * cosine
                    cosines[sample] = (cosine - sine) * (cosine + sine)


@kernel_part
def _locate(grid: Grid, u: np.ndarray, first: int, entries: np.ndarray, shares: np.ndarray) -> None:
    for at in range(0, CHUNK, len(NATIVE)):
        x, wx = _side(grid, u, first + at, 0)
        y, wy = _side(grid, u, first + at, 1)
        z, wz = _side(grid, u, first + at, len(grid.axes) - 1)
        for corner in range(1 << len(grid.axes)):
            a, wa = (x + grid.strides[0], wx) if corner & 1 else (x, 1 - wx)
            b, wb = (y + grid.strides[1], wy) if corner & 2 else (y, 1 - wy)
            c, wc = (z + grid.strides[-1], wz) if corner & 4 else (z, 1 - wz)
            planar = len(grid.axes) == 2
            store(entries, corner * CHUNK + at, a + b if planar else _entry(grid, a, b, c))
            store(shares, corner * CHUNK + at, wa * wb if planar else wa * wb * wc)


@kernel_part
def _side(grid: Grid, u: np.ndarray, sample: int, index: int) -> Any:
    """Along one axis: the lower corner times its stride, and the upper corner's share."""
    scaled = load(u, grid.axes[index] * u.shape[1] + sample, NATIVE) * grid.scale
    if len(grid.axes) == 2:
        cell = truncate(at_most(scaled, grid.scale - 1))
    else:
        scaled = scaled + 0.5
        cell = truncate(scaled)
    return cell * grid.strides[index], scaled - to_float(cell)


@kernel_part
def _entry(grid: Grid, x: Any, y: Any, z: Any) -> Any:
    index = x + y + z if grid.dense else x ^ y ^ z
    if not grid.entries & (grid.entries - 1):
        return index & (grid.entries - 1)
    if grid.dense:
        # The sum wraps at most once, and an unsigned difference is huge where it does not.
        return at_most(index, index - grid.entries)
    return index % grid.entries
