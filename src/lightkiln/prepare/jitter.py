"""Displaced copies of samples, which ask the network for the same light nearby."""

from dataclasses import replace

import numpy as np

from lightkiln.formats.samples import Samples, join_samples
from lightkiln.maths.vectors import dot, random_directions, unit
from lightkiln.settings.prepare import JitterSettings

_CHUNK = 1 << 18


def with_copies(samples: Samples, copies: Samples) -> Samples:
    """Both together. Copies share their original's noise, and the trainer must know how many."""
    about = {**samples.provenance, "jitter_copies": len(copies) // len(samples)}
    return replace(join_samples([samples, copies]), provenance=about)


def jittered_copies(samples: Samples, settings: JitterSettings) -> Samples:
    """The new rows alone: uniform in a disc along the surface, or in a ball about a probe."""
    rng = np.random.default_rng(settings.seed)
    copies = samples.take(np.tile(np.arange(len(samples)), settings.copies))
    positions = copies.positions
    for start in range(0, len(copies), _CHUNK):
        rows = slice(start, start + _CHUNK)
        directions = random_directions(rng, len(positions[rows]))
        dimensions = 3
        if copies.normals is not None:
            normals, dimensions = unit(copies.normals[rows].astype(np.float64)), 2
            directions = unit(directions - normals * dot(directions, normals)[:, None])
        distances = settings.radius * rng.random((len(directions), 1)) ** (1 / dimensions)
        positions[rows] += directions * distances
    return replace(copies, positions=positions)
