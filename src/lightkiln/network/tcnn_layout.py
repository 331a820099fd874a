"""A network as tiny-cuda-nn's NetworkWithInputEncoding describes it, and back without loss.

Its parameters are one flat array: the MLP's matrices, then each grid's used entries. Its MLP has
no biases, so the first layer gets a constant input, and the others' biases are zero.
"""

import math
from typing import Any

import numpy as np

from lightkiln.formats.architecture import (
    Architecture,
    FrequencyEncoding,
    HashEncoding,
    TriplaneEncoding,
    round_up,
)
from lightkiln.formats.weights import Weights
from lightkiln.maths.box import Box

_WIDTHS = (16, 32, 64, 128)
_ALIGNMENT = 16


def why_unsupported(architecture: Architecture) -> str | None:
    encoding = architecture.encoding
    if architecture.hidden_width not in _WIDTHS:
        return f"its hidden layers cannot be {architecture.hidden_width} wide"
    if isinstance(encoding, HashEncoding) and (
        encoding.table_size.bit_count() != 1
        or encoding.features not in (1, 2, 4, 8)
        or encoding.res_min % 1
    ):
        return "its hash grid needs 2^n entries, 1, 2, 4 or 8 features and a whole base resolution"
    return None


def plane_lanes(encoding: TriplaneEncoding) -> int:
    """A grid holds at most eight features, so a plane may take several grids."""
    return math.gcd(encoding.features, 8)


def encoding_config(architecture: Architecture, nudge: int) -> dict[str, Any]:
    """`nudge` lowers a hash grid's growth factor by that many float32 steps.

    tiny-cuda-nn rounds each level's scale up in float32, so a scale that should be a whole
    number can land just above it and give the level one more vertex a side.
    """
    nested: list[dict[str, Any]] = []
    match architecture.encoding:
        case HashEncoding(levels, table_size, features, res_min, res_max):
            growth = np.float32((res_max / res_min) ** (1 / max(levels - 1, 1)))
            grid = _grid("HashGrid", 3, levels, features, int(res_min))
            grid["per_level_scale"] = float(growth - nudge * np.spacing(growth))
            nested.append(grid | {"log2_hashmap_size": table_size.bit_length() - 1})
        case TriplaneEncoding(side, features) as encoding:
            lanes = plane_lanes(encoding)
            grid = _grid("DenseGrid", 2, 1, lanes, side) | {"per_level_scale": 1.0}
            nested += [grid] * (3 * features // lanes)
        case FrequencyEncoding(octaves, include_identity):
            if include_identity:
                nested.append({"otype": "Identity", "n_dims_to_encode": 3})
            if octaves:
                waves = {"otype": "Frequency", "n_dims_to_encode": 3, "n_frequencies": octaves}
                nested.append(waves)
    # The normal, and the constant. As the last encoding, this one also pads, with ones.
    rest = 4 if architecture.mode == "surface" else 1
    nested.append({"otype": "Identity", "n_dims_to_encode": rest})
    return {"otype": "Composite", "nested": nested}


def network_config(architecture: Architecture) -> dict[str, Any]:
    return {
        "otype": "FullyFusedMLP",
        "activation": "ReLU",
        "output_activation": "None",
        "n_neurons": architecture.hidden_width,
        "n_hidden_layers": architecture.hidden_layers,
    }


def to_parameters(weights: Weights) -> tuple[np.ndarray, list[np.ndarray]]:
    """The MLP's part, and each level's or plane's. Only the first layer keeps its biases."""
    architecture = weights.architecture
    matrices = [np.column_stack(weights.layers[0]), *(matrix for matrix, _ in weights.layers[1:])]
    mlp = [
        np.pad(matrix, ((0, rows - len(matrix)), (0, columns - matrix.shape[1]))).ravel()
        for matrix, (rows, columns) in zip(matrices, _matrix_shapes(architecture), strict=True)
    ]
    grids = [
        np.pad(grid, ((0, stored - len(grid)), (0, 0))).ravel()
        for grid, stored in _grids(architecture, weights.table)
    ]
    each = len(grids) // len(weights.table) if grids else 1
    joined = [np.concatenate(grids[at : at + each]) for at in range(0, len(grids), each)]
    return np.concatenate(mlp), joined


def from_parameters(architecture: Architecture, box: Box, rest: np.ndarray) -> Weights:
    layers = []
    for index, ((rows, columns), (outputs, inputs)) in enumerate(
        zip(_matrix_shapes(architecture), architecture.layer_shapes, strict=True)
    ):
        flat, rest = np.split(rest, [rows * columns])
        matrix = flat.reshape(rows, columns)[:outputs]
        biases = np.zeros(outputs, np.float32) if index else matrix[:, inputs:].sum(axis=1)
        layers.append((matrix[:, :inputs].copy(), biases))
    table = np.zeros(architecture.encoding.shape, np.float32)
    for grid, stored in _grids(architecture, table):
        grid[:], rest = rest[: grid.size].reshape(grid.shape), rest[stored * grid.shape[1] :]
    return Weights(architecture, box, table, tuple(layers))


def matrix_places(architecture: Architecture) -> list[np.ndarray]:
    """Where each layer's matrix is in the MLP's part, padding included."""
    shapes = _matrix_shapes(architecture)
    ends = np.cumsum([math.prod(shape) for shape in shapes])
    parts = np.split(np.arange(ends[-1]), ends[:-1])
    return [part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)]


def _grid(kind: str, axes: int, levels: int, features: int, base: int) -> dict[str, Any]:
    return {
        "otype": kind,
        "n_dims_to_encode": axes,
        "n_levels": levels,
        "n_features_per_level": features,
        "base_resolution": base,
    }


def _matrix_shapes(architecture: Architecture) -> list[tuple[int, int]]:
    (width, inputs), *hidden, (outputs, _) = architecture.layer_shapes
    first, last = (width, round_up(inputs + 1, _ALIGNMENT)), (round_up(outputs, _ALIGNMENT), width)
    return [first, *hidden, last]


def _grids(architecture: Architecture, table: np.ndarray) -> list[tuple[np.ndarray, int]]:
    """Views of `table` in tiny-cuda-nn's order, each with the entries that it stores for it."""
    match encoding := architecture.encoding:
        case HashEncoding():
            counts = [encoding.level(index).entries for index in range(encoding.levels)]
            return [(level[:count], count) for level, count in zip(table, counts, strict=True)]
        case TriplaneEncoding(side, features):
            lanes = plane_lanes(encoding)
            return [
                (plane.reshape(-1, features)[:, first : first + lanes], round_up(side**2, 8))
                for plane in table
                for first in range(0, features, lanes)
            ]
    return []
