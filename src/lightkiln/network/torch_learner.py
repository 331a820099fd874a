"""Training a PyTorch module, on the CPU or on CUDA."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import torch
from torch import Tensor

from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import Architecture
from lightkiln.formats.weights import Weights
from lightkiln.network.batches import NORMAL, POSITION, TARGET, WEIGHT
from lightkiln.network.recipe import EPSILON, MOMENTUM, Update, strictness
from lightkiln.network.torch_model import loss_of, to_numpy


class TorchLearner:
    """`module` maps positions and normals to raw outputs, and has `groups` and `weights`."""

    def __init__(self, module: Any, architecture: Architecture, device: str) -> None:
        self.module, self._mode, self._device = module.to(device), architecture.mode, device
        self._strictness = strictness(architecture.encoding)
        grids, mlp = self.module.groups()
        self._grids = [(values, torch.zeros_like(values)) for values in grids]
        self._mlp = [(values, torch.zeros_like(values), torch.zeros_like(values)) for values in mlp]

    def step(self, block: np.ndarray, following: np.ndarray, table: Update, mlp: Update) -> float:
        with _repeatable(self._device):
            rows = torch.from_numpy(block).to(self._device)
            raw = self.module(rows[POSITION].T, rows[NORMAL].T)
            loss, objective = loss_of(self._mode, raw, rows[TARGET].T, rows[WEIGHT])
            self.module.zero_grad()
            objective.backward()
        with torch.no_grad():
            for (values, squares), factor in zip(self._grids, self._strictness, strict=True):
                steps = _step_sizes(values.grad, squares, table)
                values.addcmul_(steps, values.grad, value=-1)
                shrink = steps.mul_(table.penalty * factor).clamp_(max=table.most_shrink)
                values.sub_(values.clamp(-shrink, shrink))
            for values, squares, means in self._mlp:
                means.lerp_(values.grad, 1 - MOMENTUM)
                values.addcmul_(_step_sizes(values.grad, squares, mlp), means, value=-1)
        return loss.item()

    def predict(self, block: np.ndarray) -> np.ndarray:
        with torch.no_grad(), _repeatable(self._device):
            rows = torch.from_numpy(block).to(self._device)
            return to_numpy(self.module(rows[POSITION].T, rows[NORMAL].T)).T

    def weights(self) -> Weights:
        return self.module.weights()

    def state(self) -> dict[str, np.ndarray]:
        return {name: to_numpy(tensor) for name, tensor in self._tensors().items()}

    def restore(self, state: dict[str, np.ndarray]) -> None:
        with torch.no_grad():
            for name, tensor in self._tensors().items():
                tensor.copy_(torch.from_numpy(state[name]))

    def _tensors(self) -> dict[str, Tensor]:
        tensors = (tensor for group in (*self._grids, *self._mlp) for tensor in group)
        return {str(index): tensor for index, tensor in enumerate(tensors)}


def _step_sizes(gradient: Tensor, squares: Tensor, update: Update) -> Tensor:
    squares.mul_(update.memory).addcmul_(gradient, gradient, value=1 - update.memory)
    return update.rate / squares.sqrt().add_(EPSILON)


@contextmanager
def _repeatable(device: str) -> Iterator[None]:
    """CUDA sums gradients in any order unless it is told otherwise."""
    if device == "cpu":
        yield
        return
    os.environ.setdefault("CUBLAS_WORKSPACE_CONFIG", ":4096:8")
    before = torch.are_deterministic_algorithms_enabled()
    torch.use_deterministic_algorithms(True, warn_only=True)
    try:
        yield
    except torch.cuda.OutOfMemoryError as error:
        raise LightkilnError(
            "the GPU is out of memory; lower batch_size, or use the fused backend"
        ) from error
    finally:
        torch.use_deterministic_algorithms(before)
