"""Denoising samples by averaging each with its nearest neighbours that face the same way."""

from dataclasses import replace

import numpy as np

from lightkiln.formats.samples import Samples
from lightkiln.maths.threads import run_in_threads
from lightkiln.progress import progress
from lightkiln.settings.prepare import SmoothSettings

_NEIGHBOURS_A_TASK = 1 << 17


def smooth(samples: Samples, settings: SmoothSettings) -> Samples:
    """A sample is one of its own `k` neighbours, so 0 and 1 change nothing."""
    k = min(settings.k, len(samples))
    if k < 2:
        return samples
    from scipy.spatial import KDTree

    tree = KDTree(samples.positions, balanced_tree=False, compact_nodes=False)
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
        values[rows] = np.einsum("nk,nkc->nc", weights, samples.values.take(neighbours, axis=0))
        if variance is not None and samples.variance is not None:
            variance[rows] = (weights**2 * samples.variance.take(neighbours)).sum(axis=1)
        advance(len(rows))

    with progress("smoothing", len(samples)) as advance:
        run_in_threads(average, len(samples), _NEIGHBOURS_A_TASK // k)
    return replace(samples, values=values, variance=variance)
