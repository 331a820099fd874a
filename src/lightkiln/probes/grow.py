"""Growing a layout: round by round, add probes where they are expected to help most."""

from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from lightkiln.probes.grower import Grower
from lightkiln.probes.residuals import Residuals
from lightkiln.probes.selection import select
from lightkiln.probes.survey import Survey

# The share of the probes that is spread evenly at the start, and the growth in each round.
_SEEDED, _GROWTH = 0.15, 0.06
# Probes of one round stand this many reaches apart, or both would mend the same error.
_APART = 1.2
# The share of the probes that is chosen a second time.
_EARLY = 0.35

Judge = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]
"""From the probes so far, features and errors in reach, to each candidate's gain."""


def grow(survey: Survey, count: int, grower: Grower, *, twice: bool = True) -> np.ndarray:
    """`count` candidates, by the network's judgement alone.

    The first probes were chosen for a far coarser layout; `twice` chooses them again at the end.
    """

    def judge(_: np.ndarray, features: np.ndarray, errors: np.ndarray) -> np.ndarray:
        return errors * grower.shares(features)

    chosen = grow_by(survey, count, judge)
    if twice:
        early = np.arange(len(survey.anchors), round(_EARLY * count))
        chosen = grow_by(survey, count, judge, start=np.delete(chosen, early))
    return np.sort(chosen)


def grow_by(
    survey: Survey,
    count: int,
    judge: Judge,
    growth: float = _GROWTH,
    start: np.ndarray | None = None,
) -> np.ndarray:
    """The candidates in order of choice, from `start` or else from a few spread evenly."""
    seeds = min(count, max(len(survey.anchors), round(_SEEDED * count)))
    alike = np.ones(len(survey.positions))
    chosen = (
        select(survey.positions, alike, survey.anchors, seeds, True) if start is None else start
    )
    residuals = Residuals(survey)
    tree = KDTree(residuals.positions)
    while len(chosen) < count:
        features, errors, reaches = residuals.of(chosen)
        order = np.argsort(-judge(chosen, features, errors), kind="stable")
        wanted = min(count - len(chosen), max(1, round(growth * len(chosen))))
        added: list[int] = []
        crowded = np.zeros(len(order), bool)
        crowded[chosen] = True
        for best in order:
            if len(added) == wanted:
                break
            if not crowded[best]:
                added.append(best)
                crowded[tree.query_ball_point(tree.data[best], _APART * reaches[best])] = True
        chosen = np.append(chosen, added)
    return chosen
