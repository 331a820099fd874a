"""The network and its loss in plain PyTorch: the twin that faster backends are tested against."""

from dataclasses import replace
from itertools import product

import numpy as np
import torch
from torch import Tensor, nn

from lightkiln.formats.architecture import (
    HASH_PRIMES,
    FrequencyEncoding,
    HashEncoding,
    HashLevel,
    Mode,
    TriplaneEncoding,
)
from lightkiln.formats.weights import Weights
from lightkiln.network.recipe import DARK, LARGEST_EXPONENT, RELATIVE_ABOVE

PLANE_AXES = ([0, 1], [0, 2], [1, 2])


class Network(nn.Module):
    def __init__(self, weights: Weights) -> None:
        super().__init__()
        self._template = replace(weights, table=np.empty(0), layers=())
        # One tensor a level or plane: slicing a whole table would copy it in every backward pass.
        self.grids = nn.ParameterList(_parameter(grid) for grid in weights.table)
        self.matrices = nn.ParameterList(_parameter(matrix) for matrix, _ in weights.layers)
        self.biases = nn.ParameterList(_parameter(biases) for _, biases in weights.layers)
        self.biases[-1].requires_grad_(False)

    def forward(self, u: Tensor, normals: Tensor) -> Tensor:
        """Raw outputs at positions `u` in the unit cube."""
        values = self.encode(u)
        if self._template.architecture.mode == "surface":
            values = torch.cat([values, normals], dim=1)
        for index, (matrix, biases) in enumerate(zip(self.matrices, self.biases, strict=True)):
            values = nn.functional.linear(values.relu() if index else values, matrix, biases)
        return values

    def encode(self, u: Tensor) -> Tensor:
        match self._template.architecture.encoding:
            case HashEncoding() as encoding:
                parts = [_hash_level(encoding.level(i), g, u) for i, g in enumerate(self.grids)]
            case TriplaneEncoding():
                parts = [_plane(g, u[:, a]) for g, a in zip(self.grids, PLANE_AXES, strict=True)]
            case FrequencyEncoding(octaves, include_identity):
                # Whole turns are taken off exactly, since Apple's GPU has no float64.
                rates = torch.tensor([2.0**octave for octave in range(octaves)], device=u.device)
                angles = torch.pi * (u[:, :, None] * rates % 2)
                waves = torch.stack([angles.sin(), angles.cos()], -1).flatten(1)
                parts = [u, waves] if include_identity else [waves]
        return torch.cat(parts, dim=1)

    def groups(self) -> tuple[list[Tensor], list[Tensor]]:
        """What is learnt: each level or plane, and the parts of the MLP."""
        return list(self.grids), [*self.matrices, *list(self.biases)[:-1]]

    def matrix_places(self) -> list[np.ndarray]:
        """Where each layer is among the MLP's parts, laid end to end; see `Soap`."""
        sizes = [part.numel() for part in self.groups()[1]]
        places = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
        *hidden, last = (places.pop(0).reshape(matrix.shape) for matrix in self.matrices)
        return [*map(np.column_stack, zip(hidden, places, strict=True)), last]

    def weights(self) -> Weights:
        table = np.array([to_numpy(grid) for grid in self.grids], np.float32)
        pairs = zip(self.matrices, self.biases, strict=True)
        layers = tuple((to_numpy(matrix).copy(), to_numpy(b).copy()) for matrix, b in pairs)
        return replace(self._template, table=table, layers=layers)


def loss_of(mode: Mode, raw: Tensor, targets: Tensor, weight: Tensor) -> tuple[Tensor, Tensor]:
    """The mean absolute error, and what to differentiate; see `recipe`."""
    with torch.no_grad():
        light = raw.clamp(max=LARGEST_EXPONENT).exp() if mode == "surface" else raw
        slope = weight[:, None] * (light - targets)
        loss = slope.abs().sum() / raw.shape[1]
        # A surface network's exp cancels the division by the prediction.
        if mode == "sh":
            slope /= light[:, ::4].mean(1, keepdim=True).clamp(min=0) + DARK
        else:
            level = raw.mean(1, keepdim=True).clamp(max=LARGEST_EXPONENT).exp()
            slope *= (1 + RELATIVE_ABOVE) / (level + RELATIVE_ABOVE)
    return loss, (slope * raw).sum()


def to_numpy(tensor: Tensor) -> np.ndarray:
    return tensor.detach().cpu().numpy()


def _parameter(array: np.ndarray) -> nn.Parameter:
    return nn.Parameter(torch.tensor(array, dtype=torch.float32))


def _hash_level(level: HashLevel, table: Tensor, u: Tensor) -> Tensor:
    strides = (1, level.resolution, level.resolution**2) if level.dense else HASH_PRIMES
    scaled = u * level.scale + 0.5
    cells = scaled.floor()
    sides = [
        ((cell * stride, 1 - share), ((cell + 1) * stride, share))
        for cell, share, stride in zip(cells.long().T, (scaled - cells).T, strides, strict=True)
    ]
    entries, shares = [], []
    for (x, wx), (y, wy), (z, wz) in product(*sides):
        entries.append((x + y + z if level.dense else (x ^ y ^ z) & 0xFFFFFFFF) % level.entries)
        shares.append(wx * wy * wz)
    return _blend(table, entries, shares)


def _plane(plane: Tensor, uv: Tensor) -> Tensor:
    side = len(plane)
    scaled = uv * (side - 1)
    cells = scaled.floor().clamp(max=side - 2)
    (column, row), (s, t) = cells.long().T, (scaled - cells).T
    first = row * side + column
    entries = [first, first + 1, first + side, first + side + 1]
    return _blend(
        plane.flatten(0, 1), entries, [(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t]
    )


def _blend(table: Tensor, entries: list[Tensor], shares: list[Tensor]) -> Tensor:
    # Unlike indexing with brackets, index_select sums its gradient in a fixed order.
    corners = table.index_select(0, torch.cat(entries)).unflatten(0, (len(entries), -1))
    return (corners * torch.stack(shares)[:, :, None]).sum(0)
