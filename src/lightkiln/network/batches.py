"""Samples as a learner takes them: scaled to about one, and dealt once into fixed batches."""

import math
from dataclasses import dataclass

import numpy as np

from lightkiln.formats.samples import Samples
from lightkiln.maths.box import Box
from lightkiln.maths.morton import morton_order
from lightkiln.maths.vectors import unit
from lightkiln.network.noise import label_weights

# Rows of a packed block. Normals are zero for SH probes; padding has weight zero.
POSITION, NORMAL, WEIGHT, TARGET = slice(0, 3), slice(3, 6), 6, slice(7, None)
# A block's length is a multiple of this, which suits the CPU kernels and tiny-cuda-nn alike.
GRANULE = 256
# Batches must differ for the optimiser to tell noise from signal.
_FEWEST_BATCHES = 16
# Many small steps learn more than a few large ones over the same samples.
_ENOUGH_BATCHES, _SMALL_BATCH = 128, 1024
# Beyond so many parameters a step's cost is their update, and fewer, larger batches are free.
_LARGE_NETWORK = 1 << 20
_BLACK = 1e-12


@dataclass(frozen=True)
class Scaling:
    """From the world to the network's units."""

    box: Box
    light: float

    @classmethod
    def of(cls, samples: Samples) -> "Scaling":
        light = samples.values if samples.mode == "surface" else samples.values[:, ::4]
        mean = max(float(light.mean(dtype=np.float64)), _BLACK)
        # The logarithm becomes a surface network's last bias, so fp16 must hold it exactly.
        return cls(samples.box.storable(), math.exp(np.float16(math.log(mean))))


def pack(samples: Samples, scaling: Scaling, weights: np.ndarray | float = 1.0) -> np.ndarray:
    """One block, [rows, length], with `weights` shared out among its samples."""
    count = len(samples)
    block = np.zeros((TARGET.start + samples.values.shape[1], count + -count % GRANULE), np.float32)
    block[POSITION, :count] = scaling.box.normalise(samples.positions).T
    if samples.normals is not None:
        block[NORMAL, :count] = unit(samples.normals).T
    block[WEIGHT, :count] = weights / count
    block[TARGET, :count] = samples.values.T / scaling.light
    return block


def deal(
    samples: Samples,
    scaling: Scaling,
    batch_size: int,
    rng: np.random.Generator,
    parameters: int = 0,
) -> list[np.ndarray]:
    """Blocks that hold every sample once between them.

    Neighbours in space go to different batches. Each batch then covers the scene evenly, and
    walks it in an order that keeps the encoding's tables in cache.
    """
    count = len(samples)
    enough = _ENOUGH_BATCHES // (2 if parameters > _LARGE_NETWORK else 1)
    wanted = min(max(count // _SMALL_BATCH, _FEWEST_BATCHES), enough, count)
    batches = max(-(-count // batch_size), wanted)
    order = np.full(count + -count % batches, -1)
    order[:count] = morton_order(samples.positions, scaling.box)
    hands = rng.permuted(order.reshape(-1, batches), axis=1).T
    weights, dealt = label_weights(samples), (hand[hand >= 0] for hand in hands)
    return [pack(samples.take(rows), scaling, weights[rows]) for rows in dealt]
