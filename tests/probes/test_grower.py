"""The growing network, on made-up light that needs no tracing."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import Delaunay

from lightkiln.maths.box import Box
from lightkiln.probes.candidates import anchors_of, grid_points
from lightkiln.probes.grow import grow
from lightkiln.probes.grower import read_grower, write_grower
from lightkiln.probes.grower_training import Lesson, gain_found, lesson_of, train_grower
from lightkiln.probes.layout import Layout
from lightkiln.probes.residuals import FEATURES, Residuals, _spheres
from lightkiln.probes.selection import select
from lightkiln.probes.survey import Survey
from lightkiln.settings.place import PlacerTrainSettings

MIX = np.random.default_rng(0).uniform(0.1, 1, (3, 9))


def lamp(points):
    return (0.1 + np.exp(-np.square(points - (1.5, 1, 1)).sum(axis=1)))[:, None, None] * MIX


@pytest.fixture(scope="module")
def survey():
    rng, boxes = np.random.default_rng(0), (Box.of((0, 0, 0), (6, 3, 3)),)
    positions, points = grid_points(boxes, 0.6, rng), rng.random((1500, 3)) * (6, 3, 3)
    anchors = anchors_of(positions, boxes, 0.6)
    return Survey(positions, lamp(positions), anchors, points, lamp(points), boxes, 0.6)


def evenly(survey, count):
    return select(survey.positions, np.ones(len(survey.positions)), survey.anchors, count, True)


def test_it_beats_even_spacing_without_seeing_the_teachers_points(survey):
    chosen = grow(replace(survey, points=None, point_light=None), 40, read_grower())
    assert len(set(chosen)) == 40 and set(survey.anchors) <= set(chosen)
    assert Layout(survey, chosen).error < 0.7 * Layout(survey, evenly(survey, 40)).error


def test_units_and_exposure_change_no_feature(survey):
    other = replace(
        survey, positions=survey.positions * 128, cell_size=0.6 * 128, light=survey.light * 2**20
    )
    ours, theirs = (Residuals(each).of(evenly(survey, 30))[0] for each in (survey, other))
    assert ours.shape == (len(survey.positions), FEATURES)
    assert theirs == pytest.approx(ours, abs=1e-3)


@pytest.mark.parametrize("count", [4, 9, 60])
def test_any_count_is_reached_even_in_the_dark(count):
    boxes = (Box.of((0, 0, 0), (4, 3, 2)),)
    positions = grid_points(boxes, 1, np.random.default_rng(0))
    dark = np.zeros((len(positions), 3, 9))
    survey = Survey(positions, dark, anchors_of(positions, boxes, 1), None, None, boxes, 1)
    chosen = grow(survey, count, read_grower())
    assert len(np.unique(Delaunay(positions[chosen]).simplices)) == count


def test_a_tetrahedrons_sphere_passes_through_its_corners():
    corners = np.random.default_rng(0).normal(size=(20, 4, 3))
    centres, radii = _spheres(corners)
    assert np.linalg.norm(corners - centres[:, None], axis=2) / radii[:, None] == pytest.approx(1)


def test_training_learns_a_rule_that_survives_the_file(tmp_path):
    def lesson(seed):
        features = np.random.default_rng(seed).normal(3, 2, (20, 100, FEATURES)).astype("f4")
        return Lesson(features, np.ones((20, 100), "f4"), 0.1 * (features[..., 7] - 3))

    write_grower(tmp_path / "g.bytes", train_grower([lesson(0)], PlacerTrainSettings(epochs=60)))
    assert gain_found(read_grower(tmp_path / "g.bytes"), [lesson(1)]) > 0.9


def test_the_shipped_network_foresees_gains_better_than_the_error_alone(survey):
    lesson = lesson_of(survey, 30, np.random.default_rng(0))
    features, errors, gains = (part.reshape(-1, *part.shape[2:]) for part in vars(lesson).values())
    foreseen, plain = (
        np.corrcoef(x, gains)[0, 1] for x in (errors * read_grower().shares(features), errors)
    )
    assert foreseen > max(plain, 0.7)
