"""A scene as training data: which candidates' cells hold a probe of a reference layout."""

from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from lightkiln.formats.table import read_columns
from lightkiln.probes.candidates import JITTER, cell_size_for
from lightkiln.probes.dataset import LabelledScene
from lightkiln.probes.features import features_of
from lightkiln.probes.generate import generate_scene
from lightkiln.probes.grower_training import Lesson, lesson_of
from lightkiln.probes.probe_group import read_probe_groups, to_or_from_unity
from lightkiln.probes.selection import count_for
from lightkiln.probes.survey import survey_scene
from lightkiln.probes.teacher import teach
from lightkiln.progress import progress
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.place import AmountSettings, GeneratedSettings
from lightkiln.trace.tracer import Tracer


def label_scene(
    tracer: Tracer,
    lighting: LightingSettings,
    settings: AmountSettings,
    reference: np.ndarray | None = None,
) -> LabelledScene:
    """Without a `reference`, the teacher makes one."""
    survey = survey_scene(tracer, lighting, settings, settings.count or 0)
    if reference is None:
        count = count_for(settings, len(survey.positions))
        reference = survey.positions[teach(survey, count, settings.max_error)]
    return LabelledScene(
        features_of(tracer, survey.positions, survey.light),
        cells_holding(survey.positions, survey.cell_size, reference),
    )


def read_reference(path: Path, axes: str) -> np.ndarray:
    """A user's layout, in the coordinates of the scene as loaded with `axes`."""
    if path.suffix.lower() == ".csv":
        return read_columns(path, ("x", "y", "z"))
    return to_or_from_unity(read_probe_groups(path), axes)


def cells_holding(centres: np.ndarray, cell_size: float, probes: np.ndarray) -> np.ndarray:
    """Where cells overlap, because one moved out of geometry, a probe counts for the nearer."""
    distances, nearest = KDTree(centres).query(probes, p=np.inf)
    labels = np.zeros(len(centres), bool)
    labels[nearest[distances <= (0.5 + JITTER) * cell_size]] = True
    return labels


def label_generated(settings: GeneratedSettings) -> list[LabelledScene]:
    scenes = []
    with progress("labelling scenes", settings.scenes) as advance:
        for index in range(settings.scenes):
            rng = np.random.default_rng([settings.seed, index])
            scenes.append(label_scene(*_generated(settings, rng, varied=False)))
            advance(1)
    return scenes


def generated_lesson(settings: GeneratedSettings, index: int) -> Lesson:
    """One scene for the growing network, with from half to twice the usual share of probes."""
    rng = np.random.default_rng([settings.seed, index])
    survey = survey_scene(*_generated(settings, rng, varied=True))
    share = min((1 - settings.threshold) * 2 ** rng.uniform(-1, 1), 0.5)
    return lesson_of(survey, max(round(share * len(survey.positions)), 16), rng)


def _generated(
    settings: GeneratedSettings, rng: np.random.Generator, *, varied: bool
) -> tuple[Tracer, LightingSettings, AmountSettings]:
    scene, sky, box = generate_scene(rng, varied)
    amount = AmountSettings(
        bounds=[(*box.minimum, *box.maximum)],
        cell_size=cell_size_for([box], settings.candidates * rng.uniform(0.5, 1.5)),
        threshold=settings.threshold,
        spp=settings.spp,
        seed=int(rng.integers(2**32)),
    )
    tracer = Tracer(scene, np.array([[sky]], np.float32))
    return tracer, LightingSettings(bounces=settings.bounces), amount
