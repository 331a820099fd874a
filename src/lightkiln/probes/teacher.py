"""The teacher: from a dense grid, keep removing the probe that is missed least.

After LumiProbes (Vardis, Vasilakis and Papaioannou, 2021). A removal changes the tetrahedra
around one probe, so only that probe's neighbours are judged again.
"""

import numpy as np

from lightkiln.probes.layout import Layout
from lightkiln.probes.survey import Survey


def teach(survey: Survey, count: int, max_error: float | None = None) -> np.ndarray:
    """The candidates left at `count`, or before removals add more than `max_error`."""
    layout = Layout(survey, np.arange(len(survey.positions)))
    limit = np.inf if max_error is None else layout.error + max_error
    thin(layout, count, survey.anchors[:count], limit)
    return np.flatnonzero(layout.kept)


def thin(layout: Layout, count: int, anchors: np.ndarray, limit: float = np.inf) -> None:
    """Remove probes other than `anchors` until `count` remain or the error would pass `limit`."""
    removable = layout.kept
    surplus = int(removable.sum()) - count
    removable[anchors] = False
    costs = np.full(len(removable), np.inf)
    stale = np.flatnonzero(removable)
    for _ in range(surplus):
        costs[stale] = layout.effects(stale)
        cheapest = costs.argmin()
        if costs[cheapest] == np.inf or layout.error + costs[cheapest] > limit:
            return
        costs[cheapest] = np.inf
        neighbours = layout.toggle(cheapest)
        stale = neighbours[removable[neighbours]]
