import numpy as np
import pytest
from support.levels import hut
from support.rooms import floor, grey, room, scene_of, solid, uniform_sky

from lightkiln.bake.bake import bake
from lightkiln.evaluate.adaptive_grid import AdaptiveGrid, Reading
from lightkiln.evaluate.probe_grid import ProbeGrid
from lightkiln.evaluate.reference import bake_reference
from lightkiln.evaluate.scores import score_kinds
from lightkiln.maths.measures import mean_point_error
from lightkiln.maths.vectors import dot
from lightkiln.settings.bake import BakeSettings
from lightkiln.settings.evaluate import ReferenceSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.tracer import Tracer

LIGHTING, PLAN = LightingSettings(bounces=1), BakeSettings(mode="volume", samples=20_000, spp=1)


def test_it_fits_its_memory_and_buried_probes_darken_nothing():
    glowing = grey(0.5, glow=1)
    tracer = Tracer(
        scene_of((room((0, 0, 0), (4, 4, 4)), glowing), (solid((1,) * 3, (3,) * 3), glowing))
    )
    grid = AdaptiveGrid(tracer, LIGHTING, bake(tracer, LIGHTING, PLAN), 1 << 16, paths=1 << 22)
    assert 0.8 < 16 * grid.probes / (1 << 16) <= 1
    points = np.array([[2, 3, 2], [0, 0.1, 0.2]]), np.array([[0, 1.0, 0], [1, 0, 0]])
    assert grid.query(*points, Reading(0, 0)) == pytest.approx(1.5 * np.pi, rel=0.03)


def test_it_beats_an_even_grid_and_tuning_helps():
    tracer = Tracer(
        scene_of((floor(8), grey(0.3)), (hut(), grey(0.6, double_sided=True))), uniform_sky(1)
    )
    truth = bake_reference(tracer, LIGHTING, PLAN, ReferenceSettings(points=300, spp=1024))
    grid = AdaptiveGrid(tracer, LIGHTING, bake(tracer, LIGHTING, PLAN), 1 << 17, paths=1 << 22)
    even = ProbeGrid(tracer, LIGHTING, truth.box, 1 << 17, paths=1 << 22)
    best, plain, straw = (
        mean_point_error(got, truth.values)
        for got in (
            grid.at_its_best(truth).values,
            grid.query(truth.positions, truth.normals, Reading(0, 0)),
            even.query(truth.positions, truth.normals),
        )
    )
    assert best < 0.8 * min(plain, straw)


def test_the_reference_holds_the_three_kinds_in_order():
    tracer = Tracer(scene_of((floor(8), grey(0.3))), uniform_sky(1))
    truth = bake_reference(tracer, LIGHTING, PLAN, ReferenceSettings(points=300, spp=2))
    slopes = np.abs(dot(truth.normals, np.array([0, 1, 0])))
    assert slopes[:100] == pytest.approx(1) and slopes[100:200] == pytest.approx(
        np.cos(np.radians(25))
    )
    assert not truth.positions[:200, 1].any() and truth.positions[200:, 1].all()
    wrong = np.ones((300, 3)) + (np.arange(300) >= 200)[:, None]
    assert [s["relative_l1"] for s in score_kinds(wrong, np.ones((300, 3))).values()] == [0, 0, 1]


def test_mean_point_error_shows_a_dark_point_that_relative_l1_hides():
    reference = np.array([[99.0] * 3, [1.0] * 3])
    assert mean_point_error(reference + np.array([[0], [3]]), reference) == pytest.approx(1)
