"""Moving probes off the candidates' grid, to where the teacher likes them best."""

from dataclasses import replace

import numpy as np

from lightkiln.maths.vectors import random_directions
from lightkiln.probes.candidates import clear_run
from lightkiln.probes.layout import Layout
from lightkiln.probes.refine import nudge
from lightkiln.probes.survey import Survey, bake_probes
from lightkiln.progress import progress
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.place import SurveySettings
from lightkiln.trace.tracer import Tracer

# How far a probe may move in each round, in cells, and how many places it tries.
_STEPS = (1.0, 0.8, 0.6, 0.4, 0.3)
_TRIES = 6


def polish(
    tracer: Tracer,
    lighting: LightingSettings,
    settings: SurveySettings,
    survey: Survey,
    chosen: np.ndarray,
) -> Survey:
    """The survey with its `chosen` candidates moved; the anchors stay."""
    rng, count = np.random.default_rng([settings.seed, 1]), len(chosen)
    positions, light = survey.positions.copy(), survey.light.copy()
    movable = np.flatnonzero(~np.isin(chosen, survey.anchors))

    def bake(places: np.ndarray) -> np.ndarray:
        # A probe's tries share their random numbers, or the luckiest noise would win.
        return bake_probes(tracer, lighting, places, settings.spp, 2 * settings.seed)

    if not len(movable):
        return survey
    light[chosen[movable]] = bake(positions[chosen[movable]])
    with progress("polishing", len(_STEPS)) as advance:
        for step in _STEPS:
            tries = [
                _tried(tracer, survey, positions[chosen[movable]], step, rng) for _ in range(_TRIES)
            ]
            trial = replace(
                survey,
                positions=np.vstack([positions[chosen], *(places for places, _ in tries)]),
                light=np.vstack([light[chosen], *(bake(places) for places, _ in tries)]),
            )
            rows = count + np.arange(_TRIES * len(movable)).reshape(_TRIES, -1).T
            usable, layout = np.stack([fit for _, fit in tries], 1), Layout(trial, np.arange(count))
            for probe, own, fit in zip(movable, rows, usable, strict=True):
                best = nudge(layout, int(probe), np.append(probe, own[fit]))
                positions[chosen[probe]] = trial.positions[best]
                light[chosen[probe]] = trial.light[best]
            advance(1)
    return replace(survey, positions=positions, light=light)


def _tried(
    tracer: Tracer, survey: Survey, positions: np.ndarray, step: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """A place in sight of each position, and whether it is a new one within the boxes."""
    directions, cell = random_directions(rng, len(positions)), survey.cell_size
    wanted = step * cell * rng.uniform(0.4, 1, len(positions))
    lengths = np.minimum(wanted, clear_run(tracer, positions, directions, cell))
    places = positions + directions * lengths[:, None]
    within = np.any([box.grown(cell / 2).contains(places) for box in survey.boxes], axis=0)
    return places, within & (lengths > 0.05 * cell)
