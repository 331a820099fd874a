"""Training a PyTorch module, on the CPU or on CUDA."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import torch
from torch import Tensor

from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import Mode
from lightkiln.formats.weights import Weights
from lightkiln.network.batches import NORMAL, POSITION, TARGET, WEIGHT
from lightkiln.network.recipe import EPSILON, MOMENTUM, Update
from lightkiln.network.torch_model import loss_of, to_numpy


class TorchLearner:
    """`module` maps positions and normals to raw outputs, and has `groups` and `weights`."""

    def __init__(self, module: Any, mode: Mode, device: str) -> None:
        self.module, self._mode, self._device = module.to(device), mode, device
        self._groups = [
            [(values, torch.zeros_like(values), torch.zeros_like(values)) for values in group]
            for group in self.module.groups()
        ]

    def step(self, block: np.ndarray, following: np.ndarray, table: Update, mlp: Update) -> float:
        with _repeatable(self._device):
            rows = torch.from_numpy(block).to(self._device)
            raw = self.module(rows[POSITION].T, rows[NORMAL].T)
            loss, objective = loss_of(self._mode, raw, rows[TARGET].T, rows[WEIGHT])
            self.module.zero_grad()
            objective.backward()
        with torch.no_grad():
            for group, update in zip(self._groups, (table, mlp), strict=True):
                for values, first, second in group:
                    _adam(values, first, second, update)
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
        tensors = (tensor for group in self._groups for triple in group for tensor in triple)
        return {str(index): tensor for index, tensor in enumerate(tensors)}


def _adam(values: Tensor, first: Tensor, second: Tensor, update: Update) -> None:
    gradient = values.grad
    assert gradient is not None
    first.lerp_(gradient, 1 - MOMENTUM)
    second.mul_(update.memory).addcmul_(gradient, gradient, value=1 - update.memory)
    values.sub_(first.div(second.sqrt().add_(EPSILON)).mul_(update.rate))
    if update.shrink:
        shrink = min(update.shrink, torch.finfo(values.dtype).max)
        values.sub_(values.clamp(-shrink, shrink))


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
