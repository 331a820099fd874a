"""What every backend computes in a step: the loss, and the update that follows from it.

The loss weighs the error (prediction - label) by the prediction alone, never by the label.
Its gradient is therefore zero at the labels' mean, however noisy or skewed they are.

The update is Adam. An encoding's entries are then shrunk toward zero by a fixed share of the
learning rate. Adam divides each gradient by its own spread, so an entry stays away from zero
only where the whole data set pulls on it by more than `SIGNIFICANCE` standard errors. That
needs no variance in the data, and fades by itself where labels are clean.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from lightkiln.formats.architecture import Mode
from lightkiln.formats.weights import Weights

# Light below this share of the mean is all weighed alike.
DARK = 0.02
SIGNIFICANCE = 1.0
LARGEST_EXPONENT = 30.0
MOMENTUM = 0.9
EPSILON = 1e-15


class Update(NamedTuple):
    """One group's step: p -= rate * m / (sqrt(v) + EPSILON), then shrinking toward zero."""

    rate: float
    """With Adam's bias corrections folded in."""
    memory: float
    """How much of v is kept."""
    shrink: float


class Learner(Protocol):
    """A network in the units of `Scaling`, with its optimiser. Its last layer has no bias."""

    def step(self, block: np.ndarray, following: np.ndarray, table: Update, mlp: Update) -> float:
        """Learn from `block`, and return its loss. `following` is the next step's block."""

    def predict(self, block: np.ndarray) -> np.ndarray:
        """The last layer's raw outputs, [channels, length]."""

    def weights(self) -> Weights:
        """A copy of the parameters."""

    def state(self) -> dict[str, np.ndarray]:
        """All that later steps depend on."""

    def restore(self, state: dict[str, np.ndarray]) -> None: ...


def update_for(step: int, rate: float, batches: int, significance: float) -> Update:
    """`step` counts from 1, and `batches` steps see every sample once."""
    # An entry with few samples is met once a pass, and its spread must be remembered that long.
    memory = 1 - 1 / max(100, 2 * batches)
    correction = math.sqrt(1 - memory**step) / (1 - MOMENTUM**step)
    return Update(rate * correction, memory, rate * significance / math.sqrt(batches))


def loss_of(mode: Mode, raw: np.ndarray, targets: np.ndarray, weight: np.ndarray) -> float:
    """A score for held-out samples, [channels, length]: the squared error, over the mean light's.

    Dividing by the prediction, as training does, would reward a network for being too bright.
    """
    with np.errstate(all="ignore"):
        light = np.exp(np.minimum(raw, LARGEST_EXPONENT)) if mode == "surface" else raw
        return float((np.square(light - targets) * weight).sum(dtype=np.float64)) / len(raw)
