"""Training a PyTorch module, on the CPU, on CUDA or on Apple's GPU (MPS)."""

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
from lightkiln.network.recipe import EPSILON, Update, strictness
from lightkiln.network.soap import Soap
from lightkiln.network.torch_model import loss_of, to_numpy


class TorchLearner:
    """`module` is a `torch_model.Network`, or has the same methods."""

    def __init__(self, module: Any, architecture: Architecture, device: str) -> None:
        self.module, self._mode, self._device = module.to(device), architecture.mode, device
        self._strictness = strictness(architecture.encoding)
        grids, self._mlp = self.module.groups()
        self._grids = [(values, torch.zeros_like(values)) for values in grids]
        self._soap = Soap(self.module.matrix_places())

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
            gradient = torch.cat([values.grad.flatten() for values in self._mlp])
            change = torch.from_numpy(self._soap.change(to_numpy(gradient), mlp)).to(self._device)
            parts = change.split([values.numel() for values in self._mlp])
            for values, part in zip(self._mlp, parts, strict=True):
                values.add_(part.view_as(values))
        return loss.item()

    def predict(self, block: np.ndarray) -> np.ndarray:
        with torch.no_grad(), _repeatable(self._device):
            rows = torch.from_numpy(block).to(self._device)
            return to_numpy(self.module(rows[POSITION].T, rows[NORMAL].T)).T

    def weights(self) -> Weights:
        return self.module.weights()

    def state(self) -> dict[str, np.ndarray]:
        arrays = {name: to_numpy(tensor) for name, tensor in self._tensors().items()}
        return arrays | self._soap.state()

    def restore(self, state: dict[str, np.ndarray]) -> None:
        self._soap.restore(state)
        with torch.no_grad():
            for name, tensor in self._tensors().items():
                tensor.copy_(torch.from_numpy(state[name]))

    def _tensors(self) -> dict[str, Tensor]:
        tensors = (tensor for group in (*self._grids, self._mlp) for tensor in group)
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
    # MPS has no ordered way to sum a table's gradient, so asking would only print warnings.
    torch.use_deterministic_algorithms(before or device != "mps", warn_only=True)
    try:
        yield
    except RuntimeError as error:
        # MPS reports it as a plain RuntimeError.
        if not isinstance(error, torch.OutOfMemoryError) and "out of memory" not in str(error):
            raise
        raise LightkilnError(
            "the GPU is out of memory; lower batch_size, or train on the CPU with --backend fused "
            "(train.backend)"
        ) from error
    finally:
        torch.use_deterministic_algorithms(before)
