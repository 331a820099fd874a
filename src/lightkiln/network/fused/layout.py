"""Weights as the kernels store them, and back."""

import math

import numpy as np

from lightkiln.formats.architecture import (
    CHANNELS,
    HASH_PRIMES,
    Architecture,
    HashEncoding,
    TriplaneEncoding,
    round_up,
)
from lightkiln.formats.weights import Layer
from lightkiln.network.fused.grid_kernels import Grid
from lightkiln.network.fused.mlp_kernels import PITCH, Plan
from lightkiln.network.recipe import DARK, LARGEST_EXPONENT, RELATIVE_ABOVE

# Values in a cache line, and in the longest vector that the update takes.
LINE = 16
_HUGE_PAGE = 1 << 19


def aligned_zeros(*shape: int) -> np.ndarray:
    """Starts on a cache line; a large one on a huge page, which NumPy asks for from 4 MiB up."""
    count = math.prod(shape)
    boundary = _HUGE_PAGE if count >= _HUGE_PAGE // 8 else LINE
    spare = np.zeros(count + 2 * boundary, np.float32)
    skip = -spare.ctypes.data // 4 % boundary
    return spare[skip : skip + count].reshape(shape)


def span_of(grid: Grid) -> tuple[int, int]:
    return grid.start, grid.start + round_up(grid.entries * len(grid.lanes), LINE)


class Layout:
    """One flat array holds the MLP's matrices and then each grid's used entries."""

    def __init__(self, architecture: Architecture) -> None:
        self._architecture = architecture
        layers, self.size, row = [], 0, 0
        for index, (outputs, inputs) in enumerate(architecture.layer_shapes):
            has_bias = index < architecture.hidden_layers
            height, columns = round_up(outputs, 4), round_up(inputs, 4) + 2 * has_bias
            layers.append((self.size, height, columns, row, row + columns))
            self.size, row = self.size + height * columns, row + columns
        self.size = self.mlp_size = round_up(self.size, LINE)
        self.grids: list[Grid] = []
        self._add_grids()
        channels, width = CHANNELS[architecture.mode], architecture.encoding.width
        dark = DARK if architecture.mode == "sh" else RELATIVE_ABOVE
        self.plan = Plan(
            np.array(layers), width, bool(self.grids), channels, dark, LARGEST_EXPONENT
        )

    def activations(self) -> np.ndarray:
        """Scratch rows for one thread."""
        _, height, _, _, target = self.plan.layers[-1]
        rows = aligned_zeros(target + height, PITCH)
        rows[self.plan.layers[:-1, 4] - 2] = 1
        return rows

    def matrix_places(self) -> list[np.ndarray]:
        """Where each layer's matrix is stored, with its biases as a last column if it has any."""
        *hidden, (last, _) = self._layers(np.arange(self.mlp_size))
        return [*map(np.column_stack, hidden), last]

    def write(self, values: np.ndarray, table: np.ndarray, layers: tuple[Layer, ...]) -> None:
        for grid in self.grids:
            self._stored(values, grid)[:] = self._within(table, grid)
        for (start, height, columns, *_), (matrix, biases) in zip(
            self.plan.layers, layers, strict=True
        ):
            padded = np.zeros((height, columns), np.float32)
            padded[: len(matrix), : matrix.shape[1]] = matrix
            if columns % 4:
                padded[: len(matrix), -2] = biases
            tiles = padded.reshape(-1, 4, columns).transpose(0, 2, 1)
            values[start : start + padded.size] = tiles.ravel()

    def read(self, values: np.ndarray) -> tuple[np.ndarray, tuple[Layer, ...]]:
        table = np.zeros(self._architecture.encoding.shape, np.float32)
        for grid in self.grids:
            self._within(table, grid)[:] = self._stored(values, grid)
        return table, self._layers(values)

    def _layers(self, values: np.ndarray) -> tuple[Layer, ...]:
        layers = []
        for (start, height, columns, *_), (outputs, inputs) in zip(
            self.plan.layers, self._architecture.layer_shapes, strict=True
        ):
            tiles = values[start : start + height * columns].reshape(-1, columns, 4)
            padded = tiles.transpose(0, 2, 1).reshape(height, columns)[:outputs]
            biases = padded[:, -2] if columns % 4 else np.zeros(outputs, np.float32)
            layers.append((padded[:, :inputs].copy(), biases.copy()))
        return tuple(layers)

    def _add_grids(self) -> None:
        match encoding := self._architecture.encoding:
            case HashEncoding(levels, _, features):
                for index in range(levels):
                    level = encoding.level(index)
                    side = level.resolution
                    strides = (1, side, side**2) if level.dense else HASH_PRIMES
                    self._add(level.entries, level.scale, level.dense, (0, 1, 2), strides, features)
            case TriplaneEncoding(side, features):
                # Splitting a plane's features gives threads more pieces to share.
                lanes = math.gcd(features, 8)
                for axes in ((0, 1), (0, 2), (1, 2)):
                    for _ in range(features // lanes):
                        self._add(side**2, side - 1, True, axes, (1, side), lanes)

    def _add(
        self,
        entries: int,
        scale: float,
        dense: bool,
        axes: tuple[int, ...],
        strides: tuple[int, ...],
        lanes: int,
    ) -> None:
        feature = len(self.grids) * lanes
        grid = Grid(self.size, entries, feature, float(scale), dense, axes, strides, (0,) * lanes)
        self.grids.append(grid)
        self.size = span_of(grid)[1]

    @staticmethod
    def _stored(values: np.ndarray, grid: Grid) -> np.ndarray:
        return values[grid.start :][: grid.entries * len(grid.lanes)].reshape(grid.entries, -1)

    @staticmethod
    def _within(table: np.ndarray, grid: Grid) -> np.ndarray:
        index, first = divmod(grid.feature, table.shape[-1])
        entries = table[index].reshape(-1, table.shape[-1])
        return entries[: grid.entries, first : first + len(grid.lanes)]
