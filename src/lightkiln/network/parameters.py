"""Where training starts, and how its result returns to the world's units within fp16."""

import math
from dataclasses import replace

import numpy as np

from lightkiln.formats.architecture import Architecture
from lightkiln.formats.weights import Layer, Weights
from lightkiln.maths.box import Box

# A matrix whose largest value lies here keeps fp16's precision, with room to spare.
_LEAST, _MOST = 2.0**-10, 2.0**14


def initial_weights(architecture: Architecture, box: Box, rng: np.random.Generator) -> Weights:
    """The table starts at zero, so that places without samples add nothing to coarser levels."""
    layers = []
    for rows, columns in architecture.layer_shapes:
        bound = math.sqrt(6 / (rows + columns))
        matrix = rng.uniform(-bound, bound, (rows, columns)).astype(np.float32)
        layers.append((matrix, rng.uniform(-0.1, 0.1, rows).astype(np.float32)))
    layers[-1][1][:] = 0
    if architecture.mode == "sh":
        _start_at_mean_light(layers)
    table = np.zeros(architecture.encoding.shape, np.float32)
    return Weights(architecture, box, table, tuple(layers))


def _start_at_mean_light(layers: list[Layer]) -> None:
    """Carry a one to each L0 output. From zero, the first relative errors would swamp Adam."""
    for matrix, biases in layers[:-1]:
        matrix[0], biases[0] = 0, 0
    layers[0][1][0] = 1
    for matrix, _ in layers[1:-1]:
        matrix[1:, 0], matrix[0, 0] = 0, 1
    last = layers[-1][0]
    last[:, 0], last[::4, 0] = 0, 1


def brightened(weights: Weights, factor: float) -> Weights:
    """The network whose light is `factor` times this one's."""
    if weights.architecture.mode == "surface":
        *hidden, (matrix, biases) = weights.layers
        return replace(weights, layers=(*hidden, (matrix, biases + np.float32(math.log(factor)))))
    # ReLU commutes with scaling, so what one layer cannot hold passes to the one before it.
    layers: list[Layer] = []
    for index, (matrix, biases) in reversed(list(enumerate(weights.layers))):
        largest = float(np.abs(matrix).max()) or 1.0
        share = min(max(factor, _LEAST / largest), _MOST / largest) if index else factor
        layers.insert(0, (matrix * np.float32(share), biases * np.float32(factor)))
        factor /= share
    return replace(weights, layers=tuple(layers))
