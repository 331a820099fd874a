"""tiny-cuda-nn's network as a module that `TorchLearner` can train, held to the NumPy reader."""

from dataclasses import replace
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import CHANNELS, FrequencyEncoding, TriplaneEncoding
from lightkiln.formats.weights import Weights
from lightkiln.maths.box import Box
from lightkiln.maths.vectors import random_directions
from lightkiln.network import tcnn_layout
from lightkiln.network.query import activations
from lightkiln.network.torch_model import PLANE_AXES, to_numpy

_UNIT_BOX = Box.of((0, 0, 0), (1, 1, 1))
_NUDGES = (0, 1, 2, 4)
_PROBES = 2048
# Of the outputs' size. fp16 arithmetic gives about 0.002; one misplaced level in 32, about 0.1.
_TOLERANCE = 0.02


class TcnnMismatch(LightkilnError):
    """tiny-cuda-nn computes something that a weight file cannot hold."""


class TcnnNetwork(nn.Module):
    def __init__(self, library: Any, weights: Weights, nudge: int) -> None:
        super().__init__()
        self._architecture, self._box = weights.architecture, weights.box
        encoding = tcnn_layout.encoding_config(self._architecture, nudge)
        self.native = library.NetworkWithInputEncoding(
            sum(nested["n_dims_to_encode"] for nested in encoding["nested"]),
            CHANNELS[self._architecture.mode],
            encoding,
            tcnn_layout.network_config(self._architecture),
        )
        self.load(weights)
        expected, actual = len(self._flat()), len(self.native.params)
        if expected != actual:
            raise TcnnMismatch(
                f"tiny-cuda-nn made {actual:,} parameters where a weight file has {expected:,}; "
                "use the torch backend"
            )

    def load(self, weights: Weights) -> None:
        mlp, grids = tcnn_layout.to_parameters(weights)
        self.mlp = nn.Parameter(torch.tensor(mlp, device=self.native.params.device))
        self.grids = nn.ParameterList(torch.tensor(grid, device=self.mlp.device) for grid in grids)

    def _flat(self) -> Tensor:
        return torch.cat([self.mlp, *self.grids])

    def forward(self, u: Tensor, normals: Tensor) -> Tensor:
        match encoding := self._architecture.encoding:
            case TriplaneEncoding(side, features):
                # A grid adds half a cell to every position, which a tri-plane does not.
                shifted, grids = u - 0.5 / (side - 1), features // tcnn_layout.plane_lanes(encoding)
                parts = [shifted[:, axes] for axes in PLANE_AXES for _ in range(grids)]
            case FrequencyEncoding(octaves, include_identity):
                parts = [u] * (include_identity + (octaves > 0))
            case _:
                parts = [u]
        if self._architecture.mode == "surface":
            parts.append(normals)
        inputs = torch.cat([*parts, torch.ones_like(u[:, :1])], dim=1)
        return torch.func.functional_call(self.native, {"params": self._flat()}, (inputs,)).float()

    def groups(self) -> tuple[list[Tensor], list[Tensor]]:
        return list(self.grids), [self.mlp]

    def matrix_places(self) -> list[np.ndarray]:
        return tcnn_layout.matrix_places(self._architecture)

    def weights(self) -> Weights:
        """The converted weights, once the NumPy reader has been seen to agree with them."""
        weights = tcnn_layout.from_parameters(self._architecture, self._box, to_numpy(self._flat()))
        rng = np.random.default_rng(0)
        u, normals = rng.random((_PROBES, 3), np.float32), random_directions(rng, _PROBES)
        expected = activations(replace(weights, box=_UNIT_BOX), u, normals)[-1]
        with torch.no_grad():
            given = (torch.tensor(a, dtype=torch.float32).to(self.mlp.device) for a in (u, normals))
            difference = np.linalg.norm(to_numpy(self(*given)) - expected)
        error = difference / (np.linalg.norm(expected) + 1e-2 * expected.size**0.5)
        if not error <= _TOLERANCE:
            raise TcnnMismatch(
                f"tiny-cuda-nn's outputs differ from the converted weights' by {error:.1%}; "
                "use the torch backend"
            )
        return weights


def checked_network(library: Any, start: Weights) -> TcnnNetwork:
    """Compare on a random table before training, when every level shows and no time is lost."""
    if cause := tcnn_layout.why_unsupported(start.architecture):
        raise TcnnMismatch(f"tiny-cuda-nn cannot train this network: {cause}")
    table = np.random.default_rng(0).standard_normal(start.table.shape, np.float32)
    faults = []
    for nudge in _NUDGES:
        try:
            network = TcnnNetwork(library, replace(start, table=table), nudge)
            network.weights()
        except TcnnMismatch as fault:
            faults.append(fault)
        else:
            network.load(start)
            return network
    raise faults[0]
