import numpy as np
import pytest
from support.rooms import camera_at, floor, grey, room, scene_of, solid, two_rooms, uniform_sky

from lightkiln.bake.plan import plan_points
from lightkiln.evaluate.probe_grid import ProbeGrid, quantised
from lightkiln.evaluate.reference import bake_reference
from lightkiln.evaluate.scores import errors_by_brightness, score
from lightkiln.maths.box import Box
from lightkiln.maths.measures import relative_l1
from lightkiln.settings.bake import BakeSettings, RegionSettings
from lightkiln.settings.evaluate import ReferenceSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.tracer import Tracer

LIGHTING = LightingSettings(bounces=1)


def test_scores_of_a_known_error():
    reference = np.array([[4.0], [1], [2], [3]]) * np.ones(3)
    assert score(reference + 0.5, reference) == pytest.approx(
        {
            "relative_l1": 0.2,
            "mean_point_error": np.mean(0.5 / (np.arange(1, 5) + 0.025)),
            "darkest_quarter_relative_l1": 0.5,
            "energy_ratio": 1.2,
            "mae": 0.5,
            "mse": 0.25,
        }
    )
    assert errors_by_brightness(reference + 0.5, reference)[:2] == [0.5, 0.25]


def test_the_reference_knows_its_own_noise():
    tracer = Tracer(scene_of((room((0, 0, 0), (2, 3, 4)), grey(0.5, glow=1))))
    settings = ReferenceSettings(points=2000, spp=32)
    reference = bake_reference(tracer, LIGHTING, RegionSettings(), settings)
    actual = relative_l1(reference.values, np.full((2000, 3), 1.5 * np.pi))
    assert reference.provenance["noise"] == pytest.approx(actual, rel=0.1)


def test_the_reference_shares_no_point_with_a_bake_of_the_same_seed():
    tracer = Tracer(two_rooms(cameras=(camera_at(-2, 1, 0),)))
    reference = bake_reference(tracer, LIGHTING, RegionSettings(), ReferenceSettings(spp=2))
    baked = plan_points(tracer, BakeSettings(samples=1024)).positions.astype(np.float32)
    assert not set(map(bytes, baked)) & set(map(bytes, reference.positions))


def test_a_grid_spends_its_budget_on_open_probes_and_dilates_the_buried():
    glowing = grey(0.5, glow=1)
    scene = scene_of((room((0, 0, 0), (4, 4, 4)), glowing), (solid((1,) * 3, (3,) * 3), glowing))
    grid = ProbeGrid(Tracer(scene), LIGHTING, scene.box, 16 * 512, paths=448 * 2000)
    assert list(grid.shape) == [8, 8, 8]
    assert grid.spp == pytest.approx(2000, rel=0.03)
    lit = grid.query(np.array([[2, 3, 2], [0, 0.1, 0.2]]), np.array([[0, 1, 0], [1, 0, 0]]))
    assert lit == pytest.approx(1.5 * np.pi, rel=0.02)


def test_a_grid_interpolates_between_its_probes():
    tracer = Tracer(scene_of((floor(1, height=3), grey(0))), uniform_sky(1))
    grid = ProbeGrid(tracer, LIGHTING, Box.of((-1, 3, -1), (1, 7, 1)), 32, paths=40000)
    probes = tracer.radiance_sh(np.array([[0, 4, 0], [0, 6, 0]]), spp=20000, bounces=1).values
    expected = (0.75 * probes[0] + 0.25 * probes[1]).ravel()
    assert grid.query(np.array([[0, 4.5, 0]]), None)[0] == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("level", [1e-6, 1, 1e6])
def test_quantising_costs_under_half_a_byte_step(level):
    probe = level * np.array([[1, 0.3, -1.7, 0.01] * 3])
    assert quantised(probe) == pytest.approx(probe, abs=level * 0.008)
