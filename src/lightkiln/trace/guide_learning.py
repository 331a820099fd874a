"""From a first round of rays to a table, for each place, of where its light comes from."""

import numpy as np

from lightkiln.trace.bounce_cache import sorted_into_cells
from lightkiln.trace.cache_cells import BounceCache
from lightkiln.trace.guiding import BINS, COLUMNS, ROWS

_RAYS_A_PLACE = 4096
# Each bin is taken to have had this many rays of the place's mean light.
_DOUBT = 0.5


def with_guides(
    cache: BounceCache, origins: np.ndarray, bins: np.ndarray, light: np.ndarray
) -> BounceCache:
    """`bins` and `light` are [points, rays]: where each ray went, and what it brought."""
    facing = np.tile([1.0, 0.0, 0.0], (len(origins), 1))
    order, keys, firsts = sorted_into_cells(cache, origins, facing, _RAYS_A_PLACE // bins.shape[1])
    places = np.empty(len(origins), np.int64)
    places[order] = np.repeat(np.arange(len(keys)), np.diff(firsts, append=len(order)))
    slots = (places[:, None] * BINS + bins).ravel()

    def gathered(weights: np.ndarray | None) -> np.ndarray:
        table = np.bincount(slots, weights, len(keys) * BINS).reshape(-1, ROWS, COLUMNS)
        # Light shifts a little from point to point within a place.
        table = 4 * table + np.roll(table, 1, axis=2) + np.roll(table, -1, axis=2)
        edged = np.pad(table, ((0, 0), (1, 1), (0, 0)), mode="edge")
        return (4 * table + edged[:, 2:] + edged[:, :-2]).reshape(-1, BINS) / 36

    counts, light = gathered(None), light.ravel().astype(np.float64)
    means = gathered(light).sum(axis=1, keepdims=True) / counts.sum(axis=1, keepdims=True)
    # The root of the mean square is the density that leaves the least noise.
    guides = np.sqrt((gathered(light**2) + _DOUBT * means**2) / (counts + _DOUBT))
    guides /= np.maximum(guides.max(axis=1, keepdims=True), 1e-300)
    return cache._replace(guide_keys=keys, guides=guides.astype(np.float32))
