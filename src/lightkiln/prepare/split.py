"""Holding samples out for validation."""

import numpy as np

from lightkiln.formats.samples import Samples
from lightkiln.settings.prepare import SplitSettings

_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_CHUNK = 1 << 18


def split(samples: Samples, settings: SplitSettings) -> tuple[Samples, Samples | None]:
    """Training and validation samples. Position decides, so duplicates stay on one side."""
    held = np.empty(len(samples), bool)
    for start in range(0, len(samples), _CHUNK):
        rows = slice(start, start + _CHUNK)
        held[rows] = _uniform_hash(samples.positions[rows], settings.seed) < settings.fraction
    if held.all() or not held.any():
        return samples, None
    return samples.take(~held), samples.take(held)


def _uniform_hash(positions: np.ndarray, seed: int) -> np.ndarray:
    # Adding zero turns -0.0 into 0.0.
    words = (positions.astype(np.float32) + np.float32(0)).view(np.uint32)
    bits = np.full(len(positions), seed + 1, np.uint64) * _MULTIPLIER
    for column in (*words.T, 0):
        bits = (bits ^ (bits >> np.uint64(29)) ^ column) * _MULTIPLIER
    return (bits >> np.uint64(11)) * 2.0**-53
