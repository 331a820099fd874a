"""How noisy labels are, judged from the labels alone."""

import numpy as np

from lightkiln.formats.samples import Samples
from lightkiln.maths.morton import morton_order
from lightkiln.maths.vectors import dot

_MOST_PAIRS = 1 << 17
_NEAR, _FAR = 1, 8
_ALIKE_NORMALS = 0.9
_FEWEST_PAIRS = 16


def label_noise(samples: Samples) -> float:
    """A label's mean absolute error.

    Neighbours differ by their noise and by the change in light between them. Only the second
    grows with distance, so two distances are enough to extrapolate it away.
    """
    order = morton_order(samples.positions, samples.box.storable())
    if samples.normals is not None:
        facing = (np.rint(samples.normals) @ np.array([1, 3, 9], np.float32)).astype(np.int8)
        order = order[np.argsort(facing[order], kind="stable")]
    near, far = (_differences(samples, order, lag) for lag in (_NEAR, _FAR))
    if near is None or far is None:
        return 0.0
    (near_change, near_distance), (far_change, far_distance) = near, far
    if far_change > near_change and far_distance > 1.2 * near_distance:
        near_change -= near_distance * (far_change - near_change) / (far_distance - near_distance)
    return max(near_change, 0.0) / 2**0.5


def _differences(samples: Samples, order: np.ndarray, lag: int) -> tuple[float, float] | None:
    """Between samples `lag` apart along the curve: the change in value, and the distance."""
    stride = -(-len(order) // _MOST_PAIRS)
    first, second = samples.take(order[:-lag:stride]), samples.take(order[lag::stride])
    if first.normals is not None and second.normals is not None:
        alike = dot(first.normals, second.normals) > _ALIKE_NORMALS
        first, second = first.take(alike), second.take(alike)
    if len(first) < _FEWEST_PAIRS:
        return None
    distances = np.linalg.norm(first.positions - second.positions, axis=1)
    change = np.abs(first.values - second.values).mean(dtype=np.float64)
    return float(change), float(np.median(distances))
