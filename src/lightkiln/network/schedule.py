"""How fast a run learns at each step, and when it ends."""

from dataclasses import dataclass, field
from statistics import fmean

_WARM_UP_STEPS = 20
# Before this, a stalled loss may be a slow start.
_FEWEST_STEPS, _FEWEST_PASSES = 750, 6
_LEAST_GAIN = 0.0005


@dataclass
class Schedule:
    """The rate falls in a straight line to zero, which averages the last steps' noise away.

    Once the latest half of the run has gained nothing, the line is redrawn to reach zero sooner.
    """

    batches: int
    end: int
    bend: int = 0
    pace_at_bend: float = 1.0
    losses: list[float] = field(default_factory=list)

    def pace(self, step: int) -> float:
        """The share of the peak learning rate for `step`, which counts from 1."""
        warm = min(1.0, step / min(_WARM_UP_STEPS, self.end / 10))
        return warm * self.pace_at_bend * (self.end + 1 - step) / (self.end - self.bend)

    def observe(self, step: int, loss: float) -> None:
        """Call at even intervals."""
        self.losses.append(loss)
        quarter = len(self.losses) // 4
        too_soon = step < max(_FEWEST_STEPS, _FEWEST_PASSES * self.batches)
        if self.bend or too_soon or not quarter or 2 * step >= self.end:
            return
        before, since = self.losses[quarter : 2 * quarter], self.losses[2 * quarter :]
        # At a high rate the loss spikes, which can hide a gain from the mean, but not the least.
        if all(level(since) >= (1 - _LEAST_GAIN) * level(before) for level in (fmean, min)):
            self.pace_at_bend, self.bend, self.end = self.pace(step), step, 2 * step
