"""Placing light probes in a scene."""

from dataclasses import dataclass

import numpy as np

from lightkiln.probes.features import features_of
from lightkiln.probes.grow import grow
from lightkiln.probes.grower import read_grower
from lightkiln.probes.layout import Layout
from lightkiln.probes.model import Placer, read_placer
from lightkiln.probes.polish import polish
from lightkiln.probes.refine import refine
from lightkiln.probes.selection import count_for, select
from lightkiln.probes.survey import Survey, survey_scene
from lightkiln.probes.teacher import teach
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.place import PlaceSettings
from lightkiln.trace.tracer import Tracer


@dataclass(frozen=True, eq=False)
class Placement:
    survey: Survey
    chosen: np.ndarray

    @property
    def positions(self) -> np.ndarray:
        return self.survey.positions[self.chosen]

    def metrics(self) -> dict[str, float]:
        """The error is the teacher's, at the noisy points that guided it: for comparing runs."""
        return {
            "probes": len(self.chosen),
            "candidates": len(self.survey.positions),
            "cell_size": self.survey.cell_size,
            "error": round(Layout(self.survey, self.chosen).error, 5),
        }


def place(tracer: Tracer, lighting: LightingSettings, settings: PlaceSettings) -> Placement:
    placer = read_placer(settings.model) if settings.uses_lpnn else None
    survey = survey_scene(tracer, lighting, settings, settings.count or 0)
    return place_in(tracer, lighting, settings, survey, placer)


def place_in(
    tracer: Tracer,
    lighting: LightingSettings,
    settings: PlaceSettings,
    survey: Survey,
    placer: Placer | None = None,
) -> Placement:
    chosen = choose(tracer, survey, settings, placer)
    if settings.method == "refined" and settings.polish:
        survey = polish(tracer, lighting, settings, survey, chosen)
    return Placement(survey, chosen)


def choose(
    tracer: Tracer, survey: Survey, settings: PlaceSettings, placer: Placer | None = None
) -> np.ndarray:
    """Indices of the survey's candidates, ascending. Without a `placer`, the grower is used."""
    count = count_for(settings, len(survey.positions))
    if settings.method == "teacher":
        return teach(survey, count, settings.max_error)
    if settings.max_error is not None:
        # Only the teacher finds the count that meets a limit, and its layout is then at hand.
        return refine(survey, teach(survey, count, settings.max_error))
    if placer is None:
        # Refining chooses every probe again in any case.
        chosen = grow(survey, count, read_grower(), twice=settings.method == "network")
    else:
        scores = placer.score(features_of(tracer, survey.positions, survey.light))
        chosen = np.sort(select(survey.positions, scores, survey.anchors, count, settings.spread))
    return chosen if settings.method == "network" else refine(survey, chosen)
