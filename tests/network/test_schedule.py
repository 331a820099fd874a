import numpy as np
import pytest

from lightkiln.network.schedule import Schedule

STEPS = np.arange(50, 15_001, 50)


def schedule_after(losses):
    schedule = Schedule(batches=64, end=int(STEPS[-1]))
    for step, loss in zip(STEPS, losses, strict=True):
        schedule.observe(int(step), float(loss))
    return schedule


@pytest.mark.parametrize("seed", range(10))
def test_spikes_do_not_end_a_run_that_is_still_learning(seed):
    spikes = np.random.default_rng(seed).random(len(STEPS)) < 0.15
    assert schedule_after(0.13 + STEPS**-0.5 + 0.04 * spikes).end == STEPS[-1]


@pytest.mark.parametrize("slope", [0, 1e-6])
def test_a_flat_or_rising_loss_winds_the_run_down(slope):
    schedule = schedule_after(0.13 + slope * STEPS)
    assert (schedule.bend, schedule.end) == (750, 1500)
    assert schedule.pace(1125) == pytest.approx(schedule.pace(750) / 2, rel=0.01)
    assert schedule.pace(1501) == 0
