"""The growing network: its file, and evaluating it with NumPy alone.

The file is `LKGROWER`, a u32 version, then each layer's row-major [outputs][inputs] matrix and
biases as little-endian halves.
"""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from lightkiln.probes.model import Layer, read_layers, write_layers
from lightkiln.probes.residuals import FEATURES

WIDTHS = (FEATURES, 64, 64, 1)
SHIPPED = Path(__file__).with_name("grower.bytes")
_SIGNATURE = b"LKGROWER"


@dataclass(frozen=True, eq=False)
class Grower:
    layers: tuple[Layer, ...]

    def shares(self, features: np.ndarray) -> np.ndarray:
        """For each candidate, the share of the error in its reach that a probe would remove."""
        values = features
        for index, (matrix, biases) in enumerate(self.layers):
            values = (np.maximum(values, 0) if index else values) @ matrix.T + biases
        return values[:, 0]


def write_grower(path: Path, grower: Grower) -> None:
    write_layers(path, _SIGNATURE, grower.layers)


def read_grower(path: Path = SHIPPED) -> Grower:
    shapes = [(outputs, inputs) for inputs, outputs in pairwise(WIDTHS)]
    return Grower(read_layers(path, _SIGNATURE, shapes))
