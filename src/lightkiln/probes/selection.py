"""From scores to a layout."""

import numpy as np

from lightkiln.settings.place import DEFAULT_THRESHOLD, FEWEST_PROBES, AmountSettings

# The standing of the lowest score beside the highest's 1, when spreading.
_LEAST_STANDING = 0.1


def count_for(settings: AmountSettings, candidates: int) -> int:
    """How many probes to keep; under an error limit, the fewest that cover a box."""
    if settings.count is not None:
        return settings.count
    if settings.max_error is not None:
        return min(8, candidates)
    threshold = DEFAULT_THRESHOLD if settings.threshold is None else settings.threshold
    return max(round((1 - threshold) * candidates), FEWEST_PROBES)


def rescaled(scores: np.ndarray) -> np.ndarray:
    """From 0 for the lowest to 1 for the highest; all 1 if they are equal."""
    span = scores.max() - scores.min()
    return (scores - scores.min()) / span if span > 0 else np.ones_like(scores)


def select(
    positions: np.ndarray, scores: np.ndarray, anchors: np.ndarray, count: int, spread: bool
) -> np.ndarray:
    """The anchors, then the best of the rest, in order of choice.

    Neighbours score alike, so the best alone form clumps and leave gaps. With `spread`, a score
    is multiplied by the volume that the candidate has to itself.
    """
    standing = _LEAST_STANDING + (1 - _LEAST_STANDING) * rescaled(scores)
    room = np.full(len(positions), np.inf if spread else 1.0)
    chosen = np.empty(count, np.int64)
    for rank in range(count):
        chosen[rank] = best = anchors[rank] if rank < len(anchors) else (standing * room).argmax()
        if spread:
            offsets = positions - positions[best]
            room = np.minimum(room, np.einsum("ij,ij->i", offsets, offsets) ** 1.5)
        room[best] = -1
    return chosen
