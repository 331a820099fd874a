"""What every backend computes in a step: the loss, and the update that follows from it.

The loss is Poisson-like: an error counts inversely to the light that is predicted there (in the
brightest places, to its square), never to the label. Its gradient is therefore zero at the
labels' mean, however noisy they are.

The MLP follows `soap`. The encoding follows Adam without momentum, under an L1 penalty that holds
an entry at zero unless enough samples ask for it. Fine levels then serve the edges of shadows
rather than the noise. The penalty follows the labels' noise, and fades where they are clean.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from lightkiln.formats.architecture import CHANNELS, Architecture, Encoding, HashEncoding, Mode
from lightkiln.formats.weights import Weights

# SH errors are weighed alike wherever the light is below this share of the mean.
DARK = 0.05
# An irradiance error counts as a share of the light above this many times the mean, and in
# the Poisson way well below it. Less serves dark corners at the cost of everything else.
RELATIVE_ABOVE = 2.0
LARGEST_EXPONENT = 20.0
MOMENTUM = 0.9
EPSILON = 1e-15
# The penalty on an entry, summed over all samples, for each channel as noisy as it is bright.
PENALTY = 30.0
# Where the network takes a normal, the share of the penalty that applies is the first of these,
# plus the second times the table's values for each sample, and at most the whole.
_LEAST_PENALTY, _PENALTY_A_VALUE = 0.25, 0.4
# An entry that the samples pull on by this many standard errors always overcomes the penalty.
# Dim rooms, whose gradients are all small, depend on it. Very noisy labels are skewed, and often
# pull one way by chance, so the figure rises from the first to the second with the noise.
SIGNIFICANCE, _AT_NOISE = (2.5, 4.0), (0.3, 0.5)
# The settings' rates are in units that make their customary defaults right for these layers.
TABLE_GAIN = 4.0
MLP_GAIN_TIMES_WIDTH = 256.0


class Update(NamedTuple):
    """With g the gradient (or its running mean), and v the running mean of its square:

    step = rate / (sqrt(v) + EPSILON);  p -= step * g;
    then p moves toward zero by min(step * penalty * strictness, most_shrink).
    """

    rate: float
    """With Adam's bias corrections folded in."""
    memory: float
    """How much of v is kept."""
    penalty: float = 0.0
    most_shrink: float = 0.0


class Learner(Protocol):
    """A network in the units of `Scaling`, with its optimiser. Its last layer has no bias."""

    def step(self, block: np.ndarray, following: np.ndarray, table: Update, mlp: Update) -> float:
        """Learn from `block`, and return its `mean_error`. `following` is the next block."""

    def predict(self, block: np.ndarray) -> np.ndarray:
        """The last layer's raw outputs, [channels, length]."""

    def weights(self) -> Weights:
        """A copy of the parameters."""

    def state(self) -> dict[str, np.ndarray]:
        """All that later steps depend on."""

    def restore(self, state: dict[str, np.ndarray]) -> None: ...


@dataclass(frozen=True)
class Recipe:
    lr_encoding: float
    lr_network: float
    architecture: Architecture
    batches: int
    """Steps that see every sample once."""
    samples: int
    """Independent labels."""
    noise: float
    """A label's mean error, over the mean light."""

    def updates(self, step: int, pace: float) -> tuple[Update, Update]:
        """For the encoding and the MLP, at `pace` times the peak rates. `step` counts from 1."""
        # An entry with few samples is met once a pass, and must be remembered that long.
        memory = 1 - 1 / max(100, 2 * self.batches)
        correction = math.sqrt(1 - memory**step)
        width, channels = self.architecture.hidden_width, CHANNELS[self.architecture.mode]
        encoding, penalty = self.architecture.encoding, PENALTY
        table = pace * self.lr_encoding * TABLE_GAIN
        mlp = pace * self.lr_network * MLP_GAIN_TIMES_WIDTH / max(width, 32)
        significance = SIGNIFICANCE[1]
        if self.architecture.mode == "surface":
            significance = float(np.interp(self.noise, _AT_NOISE, SIGNIFICANCE))
            values = math.prod(encoding.shape)
            penalty *= min(_LEAST_PENALTY + _PENALTY_A_VALUE * values / self.samples, 1)
        return (
            Update(
                table * correction,
                memory,
                penalty * channels * self.noise**2 / self.samples,
                table * significance / math.sqrt(self.batches),
            ),
            Update(mlp * correction / (1 - MOMENTUM**step), memory),
        )


def strictness(encoding: Encoding) -> list[float]:
    """The penalty's factor for each level or plane: detail is less likely the finer it is."""
    if isinstance(encoding, HashEncoding):
        return [math.sqrt((encoding.level(i).scale + 1) / 32) for i in range(encoding.levels)]
    return [1.0] * encoding.shape[0]


def mean_error(mode: Mode, raw: np.ndarray, targets: np.ndarray, weight: np.ndarray) -> float:
    """The loss that is reported: the mean absolute error. Arrays are [channels, length]."""
    with np.errstate(all="ignore"):
        light = np.exp(np.minimum(raw, LARGEST_EXPONENT)) if mode == "surface" else raw
        return float((np.abs(light - targets) * weight).sum(dtype=np.float64)) / len(raw)
