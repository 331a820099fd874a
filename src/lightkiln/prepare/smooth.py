"""Denoising samples by averaging each with its nearest neighbours that face the same way."""

from dataclasses import replace

import numpy as np

from lightkiln.formats.samples import Samples
from lightkiln.maths.threads import run_in_threads
from lightkiln.prepare.coverage import covers_the_air
from lightkiln.progress import progress
from lightkiln.settings.prepare import SmoothSettings

_NEIGHBOURS_A_TASK = 1 << 17
# Normals that differ by less than about the root of this say nothing of a slope.
_RIDGE = 0.004


def smooth(samples: Samples, settings: SmoothSettings) -> Samples:
    """A sample is one of its own `k` neighbours, so 0 and 1 change nothing."""
    k = min(settings.k, len(samples))
    if k < 2:
        return samples
    from scipy.spatial import KDTree

    tree = KDTree(samples.positions, balanced_tree=False, compact_nodes=False)
    normals_vary = samples.provenance.get("tilted_normals") or covers_the_air(samples)
    values = np.empty_like(samples.values)
    variance = None if samples.variance is None else np.empty_like(samples.variance)

    def average(part: slice) -> None:
        # In the tree's own order, successive queries touch the same leaves.
        rows = tree.indices[part]
        neighbours = tree.query(samples.positions[rows], k)[1]
        # Among coincident points a sample can be left out of its own list.
        absent = ~(neighbours == rows[:, None]).any(axis=1)
        neighbours[absent, -1] = rows[absent]
        weights = np.ones(neighbours.shape, np.float32)
        if samples.normals is not None:
            normals = samples.normals.take(neighbours, axis=0)
            alike = (
                np.einsum("nki,ni->nk", normals, samples.normals[rows]) >= settings.normal_thresh
            )
            weights *= alike | (neighbours == rows[:, None])
        weights /= weights.sum(axis=1, keepdims=True)
        if normals_vary and samples.normals is not None:
            weights = _following_the_normal(weights, normals - samples.normals[rows, None])
        light = np.einsum("nk,nkc->nc", weights, samples.values.take(neighbours, axis=0))
        values[rows] = np.maximum(light, 0) if normals_vary else light
        if variance is not None and samples.variance is not None:
            variance[rows] = (weights**2 * samples.variance.take(neighbours)).sum(axis=1)
        advance(len(rows))

    with progress("smoothing", len(samples)) as advance:
        run_in_threads(average, len(samples), _NEIGHBOURS_A_TASK // k)
    return replace(samples, values=values, variance=variance)


def _following_the_normal(weights: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """Weights of a straight-line fit, since a plain mean would flatten what a normal map shows."""
    mean = np.einsum("nk,nki->ni", weights, turns)
    centred = turns - mean[:, None]
    spread = (centred * weights[..., None]).transpose(0, 2, 1) @ centred + _RIDGE * np.eye(3)
    return weights * (1 - (centred @ np.linalg.solve(spread, mean[..., None]))[..., 0])
