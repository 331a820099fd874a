"""Seeded random samples and weights."""

import numpy as np

from lightkiln.formats.samples import Samples
from lightkiln.formats.weights import Weights
from lightkiln.maths.box import Box
from lightkiln.maths.vectors import random_directions

BOX = Box.of((-1, 0, 2), (3, 2, 5))


def random_samples(mode, count, seed=0):
    rng = np.random.default_rng(seed)
    return Samples(
        rng.uniform(BOX.minimum, BOX.maximum, (count, 3)).astype(np.float32),
        random_directions(rng, count).astype(np.float32) if mode == "surface" else None,
        rng.random((count, 3 if mode == "surface" else 12), np.float32),
        BOX,
        rng.random(count, np.float32),
    )


def random_weights(architecture, seed=0, box=BOX):
    rng = np.random.default_rng(seed)

    def noise(shape, scale):
        return (rng.standard_normal(shape) * scale).astype(np.float16)

    layers = [(noise(s, s[1] ** -0.5), noise(s[0], 0.1)) for s in architecture.layer_shapes]
    return Weights(architecture, box, noise(architecture.encoding.shape, 1), tuple(layers))
