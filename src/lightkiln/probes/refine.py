"""Improving a layout at a fixed count, by the teacher's measure."""

import heapq

import numpy as np
from scipy.spatial import KDTree

from lightkiln.probes.layout import Layout
from lightkiln.probes.survey import Survey
from lightkiln.probes.teacher import thin
from lightkiln.progress import progress

# The share of extra probes that each round adds and then takes away again.
_SURPLUSES = (1.0, 0.5, 0.3, 0.2, 0.1)
_NEARBY = 19


def refine(survey: Survey, chosen: np.ndarray) -> np.ndarray:
    """As many candidates as `chosen`, with its anchors, and never a greater error."""
    count, layout = len(chosen), Layout(survey, chosen)
    anchors = np.intersect1d(survey.anchors, chosen)
    neighbours = min(_NEARBY, len(survey.positions))
    nearby = KDTree(survey.positions).query(survey.positions, neighbours)[1]
    least = layout.error
    with progress("refining", len(_SURPLUSES)) as advance:
        for surplus in _SURPLUSES:
            _grow(layout, max(1, round(surplus * count)))
            thin(layout, count, anchors)
            for probe in np.setdiff1d(np.flatnonzero(layout.kept), anchors):
                nudge(layout, probe, nearby[probe])
            if layout.error < least and layout.kept.sum() == count:
                least, chosen = layout.error, np.flatnonzero(layout.kept)
            advance(1)
    return chosen


def _grow(layout: Layout, extra: int) -> None:
    """Add the most helpful candidates. A gain is brought up to date when it reaches the top."""
    unused = np.flatnonzero(~layout.kept)
    queue = sorted(zip(layout.effects(unused).tolist(), unused.tolist(), strict=True))
    while extra and queue:
        probe = heapq.heappop(queue)[1]
        effect = layout.effects(np.array([probe]))[0]
        if queue and effect > queue[0][0]:
            heapq.heappush(queue, (effect, probe))
        else:
            layout.toggle(probe)
            extra -= 1


def nudge(layout: Layout, probe: int, nearby: np.ndarray) -> int:
    """Move a probe to the best of the candidates `nearby`, which include its own; returns that."""
    if not len(layout.toggle(probe)):
        return probe
    free = nearby[~layout.kept[nearby]]
    best = free[layout.effects(free).argmin()]
    layout.toggle(best)
    return best
