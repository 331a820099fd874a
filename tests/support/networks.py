"""Small networks and light fields for the trainer's tests."""

from dataclasses import replace

import numpy as np

from lightkiln.formats.architecture import (
    Architecture,
    FrequencyEncoding,
    HashEncoding,
    TriplaneEncoding,
)
from lightkiln.formats.samples import Samples
from lightkiln.maths.box import Box
from lightkiln.maths.vectors import random_directions
from lightkiln.network.parameters import initial_weights

UNIT_BOX = Box.of((0, 0, 0), (1, 1, 1))
ENCODINGS = {
    "hash": HashEncoding(5, 1 << 10, 2, 4, 64),
    "triplane": TriplaneEncoding(9, 16),
    "frequency": FrequencyEncoding(5, True),
    "frequency-bare": FrequencyEncoding(3, False),
}
ARCHITECTURES = {
    f"{name}-{mode}": Architecture(mode, encoding, 32, 2 + (mode == "sh"))
    for name, encoding in ENCODINGS.items()
    for mode in ("surface", "sh")
}


def random_weights(architecture, seed=0):
    rng = np.random.default_rng(seed)
    weights = initial_weights(architecture, UNIT_BOX, rng)
    table = rng.standard_normal(weights.table.shape, np.float32)
    if isinstance(architecture.encoding, HashEncoding):
        for index, level in enumerate(table):
            level[architecture.encoding.level(index).entries :] = 0
    return replace(weights, table=table)


def smooth_light(mode, count, *, level=1.0, noise=0.0, seed=0):
    """A known field in the unit cube. Noise is skewed as a bake's is, and leaves the mean."""
    rng = np.random.default_rng(seed)
    positions = rng.random((count, 3), np.float32)
    positions[:8] = [[corner >> axis & 1 for axis in range(3)] for corner in range(8)][:count]
    normals = random_directions(rng, count).astype(np.float32)
    colour = level * np.exp(np.sin(4 * positions + positions[:, ::-1]))
    if mode == "surface":
        values = colour * (1 + 0.4 * normals[:, 1:2])
    else:
        lobe = np.column_stack([np.ones(count), positions - 0.5])
        values, normals = (colour[:, :, None] * lobe[:, None]).reshape(-1, 12), None
    if noise:
        values = values * rng.gamma(noise**-2, noise**2, (count, 1))
    return Samples(positions, normals, values.astype(np.float32), UNIT_BOX)
