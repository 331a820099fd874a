"""Evaluating weights in plain NumPy: the definition that every other backend is held to."""

from itertools import product

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import (
    CHANNELS,
    HASH_PRIMES,
    FrequencyEncoding,
    HashEncoding,
    TriplaneEncoding,
)
from lightkiln.formats.weights import Weights
from lightkiln.maths import sh
from lightkiln.maths.vectors import unit

_CHUNK = 1 << 14
_LARGEST_EXPONENT = 88.0


def query(weights: Weights, positions: np.ndarray, normals: np.ndarray | None = None) -> np.ndarray:
    """Irradiance [N, 3] in surface mode, which needs `normals`, or SH coefficients [N, 12]."""
    mode = weights.architecture.mode
    values = np.empty((len(positions), CHANNELS[mode]), np.float32)
    for start in range(0, len(positions), _CHUNK):
        rows = slice(start, start + _CHUNK)
        chunk_normals = None if normals is None else normals[rows]
        values[rows] = activations(weights, positions[rows], chunk_normals)[-1]
    return np.exp(np.minimum(values, _LARGEST_EXPONENT)) if mode == "surface" else values


def query_irradiance(weights: Weights, positions: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """Irradiance [N, 3] on surfaces facing `normals`, from weights of either mode."""
    values = query(weights, positions, normals)
    if weights.architecture.mode == "surface":
        return values
    return sh.l1_irradiance(values, unit(normals)).astype(np.float32)


def activations(
    weights: Weights, positions: np.ndarray, normals: np.ndarray | None
) -> list[np.ndarray]:
    """Each hidden layer after ReLU, then the last layer's raw output."""
    values = encode(weights, positions)
    if weights.architecture.mode == "surface":
        if normals is None:
            raise LightkilnError("a surface network needs a normal at each point")
        values = np.hstack([values, unit(normals).astype(np.float32)])
    outputs = []
    for index, (matrix, biases) in enumerate(weights.layers):
        values = values @ matrix.T.astype(np.float32) + biases.astype(np.float32)
        if index < len(weights.layers) - 1:
            values = np.maximum(values, 0)
        outputs.append(values)
    return outputs


def encode(weights: Weights, positions: np.ndarray) -> np.ndarray:
    u = weights.box.normalise(positions)
    match weights.architecture.encoding:
        case HashEncoding() as encoding:
            parts = [_hash_level(encoding, i, rows, u) for i, rows in enumerate(weights.table)]
        case TriplaneEncoding():
            axes = ([0, 1], [0, 2], [1, 2])
            parts = [_plane(p, u[:, pair]) for p, pair in zip(weights.table, axes, strict=True)]
        case FrequencyEncoding(octaves, include_identity):
            angles = u[:, :, None] * (np.pi * 2.0 ** np.arange(octaves))
            waves = np.stack([np.sin(angles), np.cos(angles)], -1).reshape(len(u), 6 * octaves)
            parts = [u, waves] if include_identity else [waves]
    return np.hstack(parts, dtype=np.float32)


def _hash_level(encoding: HashEncoding, index: int, table: np.ndarray, u: np.ndarray) -> np.ndarray:
    level = encoding.level(index)
    strides = (1, level.resolution, level.resolution**2) if level.dense else HASH_PRIMES
    corners = []
    for along, stride in zip(u.T, strides, strict=True):
        fraction, cell = np.modf(along * level.scale + 0.5)
        low = cell.astype(np.uint32) * np.uint32(stride)
        share = fraction.astype(np.float32)
        corners.append(((low, 1 - share), (low + np.uint32(stride), share)))
    features = np.zeros((len(u), encoding.features), np.float32)
    for (x, wx), (y, wy), (z, wz) in product(*corners):
        entry = (x + y + z if level.dense else x ^ y ^ z) % np.uint32(level.entries)
        features += (wx * wy * wz)[:, None] * table.take(entry, axis=0)
    return features


def _plane(plane: np.ndarray, uv: np.ndarray) -> np.ndarray:
    scaled = uv * (len(plane) - 1)
    cell = np.minimum(scaled.astype(np.intp), len(plane) - 2)
    column, row = cell.T
    s, t = (scaled - cell).astype(np.float32).T[:, :, None]
    lower = (1 - s) * plane[row, column] + s * plane[row, column + 1]
    upper = (1 - s) * plane[row + 1, column] + s * plane[row + 1, column + 1]
    return (1 - t) * lower + t * upper
