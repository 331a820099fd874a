"""How noisy labels are, judged from the labels alone."""

import numpy as np

from lightkiln.formats.samples import Samples
from lightkiln.maths.morton import morton_order
from lightkiln.maths.vectors import dot

_MOST_PAIRS = 1 << 17
_NEAR, _FAR = 1, 8
_ALIKE_NORMALS = 0.9
_FEWEST_PAIRS = 16
_NEIGHBOURS = 128
# Of the mean. It bounds the weights, at about thirty.
_LEAST_DOUBT = 0.03


def label_noise(samples: Samples) -> float:
    """A label's mean absolute error.

    Neighbours differ by their noise and by the change in light between them. Only the second
    grows with distance, so two distances are enough to extrapolate it away.
    """
    order = _alike_together(samples)
    near, far = (_differences(samples, order, lag) for lag in (_NEAR, _FAR))
    if near is None or far is None:
        return 0.0
    (near_change, near_distance), (far_change, far_distance) = near, far
    if far_change > near_change and far_distance > 1.2 * near_distance:
        near_change -= near_distance * (far_change - near_change) / (far_distance - near_distance)
    return max(near_change, 0.0) / 2**0.5


def label_weights(samples: Samples) -> np.ndarray:
    """How much each label counts: more where its neighbours are clean for their light.

    A lamplit room then keeps its shadows beside a sunlit, noisy court. A label has no say in
    its own weight, so the mean is still what is learnt.
    """
    weights = np.ones(len(samples), np.float32)
    if samples.normals is None or len(samples) < 64 * _NEIGHBOURS:
        return weights
    order = _alike_together(samples)
    light = np.abs(samples.values.mean(axis=1))[order]
    steps = np.abs(np.diff(light, prepend=light[0]))
    if not steps.any():
        return weights
    level = _mean_around(light) + 1e-3 * light.mean()
    doubt = _mean_around(steps) ** 2 / level
    trust = 1 / (doubt / doubt.mean() + _LEAST_DOUBT)
    trust *= level.sum() / (trust * level).sum()
    # Detail passes for noise here, so no label counts for less than usual.
    weights[order] = np.maximum(trust, 1)
    return weights


def _mean_around(values: np.ndarray) -> np.ndarray:
    """Over the neighbours on either side, but for the very next, which may share the label."""
    reach = _NEIGHBOURS + 2
    sums = np.cumsum(np.pad(values, (reach, reach - 1), "reflect"), dtype=np.float64)
    sides = sums[_NEIGHBOURS:] - sums[:-_NEIGHBOURS]
    return ((sides[: len(values)] + sides[-len(values) :]) / (2 * _NEIGHBOURS)).astype(np.float32)


def _alike_together(samples: Samples) -> np.ndarray:
    """Rows in an order in which neighbours are near each other, and face much the same way."""
    order = morton_order(samples.positions, samples.box.storable())
    if samples.normals is None:
        return order
    facing = (np.rint(samples.normals) @ np.array([1, 3, 9], np.float32)).astype(np.int8)
    return order[np.argsort(facing[order], kind="stable")]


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
