"""An order in which neighbours in space are mostly neighbours in memory."""

import numpy as np

from lightkiln.maths.box import Box

_CHUNK = 1 << 18


def morton_order(positions: np.ndarray, box: Box) -> np.ndarray:
    """Rows in the order of a curve that fills the box, so that neighbours are near in space."""
    steps = np.arange(1024, dtype=np.uint64)
    spread = sum(((steps >> bit) & 1) << (3 * bit) for bit in range(10))
    keys = np.arange(len(positions), dtype=np.uint64)
    for start in range(0, len(positions), _CHUNK):
        rows = slice(start, start + _CHUNK)
        x, y, z = np.take(spread, (box.normalise(positions[rows]).T * 1023).astype(np.intp))
        keys[rows] |= (x | y << 1 | z << 2) << 34
    keys.sort()
    return (keys & ((1 << 34) - 1)).view(np.int64)
