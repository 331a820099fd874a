"""Samples, boxes and cameras go where players do, with no hint and in any unit."""

import numpy as np
import pytest
from support.levels import hut, paint
from support.rooms import floor, room, solid

from lightkiln.bake.bake import bake
from lightkiln.bake.plan import plan_points
from lightkiln.formats.sample_files import write_samples
from lightkiln.level.play_area import play_area
from lightkiln.maths.measures import mean_point_error
from lightkiln.network.query import query
from lightkiln.network.train import train
from lightkiln.prepare.clean import read_clean_samples
from lightkiln.probes.survey import survey_scene
from lightkiln.prt.bake import plan_grid
from lightkiln.render.cameras import cameras_for
from lightkiln.settings.bake import BakeSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.place import SurveySettings
from lightkiln.settings.prt import PrtSettings
from lightkiln.settings.train import TrainSettings

SKY = {"sky": (1, 1, 1)}
TWO_SIDED = paint(doubleSided=True)


def hut_on_a_plain(level, unit=1.0):
    level.mesh("Plain", floor(1500) * unit)
    level.mesh("Hut", hut() * unit, TWO_SIDED)
    return level.tracer(**SKY)


def in_hut(positions):
    return (np.abs(positions - (0, 1.4, 0)) < (2.501, 1.401, 2.501)).all(axis=-1)


@pytest.mark.parametrize("unit", [0.001, 1, 39.37, 100])
def test_a_hut_on_a_plain_gets_the_samples_the_box_and_the_cameras(level, unit):
    tracer = hut_on_a_plain(level, unit)
    points = plan_points(tracer, BakeSettings(samples=5000))
    assert in_hut(points.positions / unit).mean() > 0.6
    assert 5 < points.box.extent[0] / unit < 40
    assert 0.01 < 1 - points.box.grown(1e-3 * unit).contains(points.positions).mean() < 0.025
    assert play_area(tracer).player_height / unit == pytest.approx(1.8, rel=0.1)
    eye = np.array(cameras_for(tracer)[0].position) / unit
    assert np.abs(eye).max() < 12 and eye[1] == pytest.approx(1.6, abs=0.15)


@pytest.mark.parametrize("mode", ["surface", "volume"])
def test_the_huts_floor_and_the_far_ground_both_get_their_light(level, tmp_path, mode):
    tracer, lighting = hut_on_a_plain(level), LightingSettings(**SKY)
    baked = bake(tracer, lighting, BakeSettings(mode=mode, samples=100_000, spp=32))
    write_samples(tmp_path / "bake.bin", baked)
    settings = TrainSettings(max_mb=0.25, steps=800, backend="fused")
    weights = train(read_clean_samples(tmp_path / "bake.bin"), None, settings).weights
    assert weights.mode == mode

    near = np.random.default_rng(0).uniform(-2.3, 2.3, (100, 3)) * (1, 0, 1)
    up = np.tile([0.0, 1, 0], (100, 1))
    truth = tracer.irradiance(near, up, spp=4096, bounces=8).values
    assert mean_point_error(query(weights, near, up), truth) < 0.065
    assert query(weights, near * 600, up) == pytest.approx(np.pi, rel=0.05)


def test_place_and_prt_default_to_the_same_box(level):
    tracer = hut_on_a_plain(level)
    box = play_area(tracer).box
    assert np.ptp(plan_grid(tracer, PrtSettings()).positions()[:, 0]) < box.extent[0] + 2
    survey = survey_scene(tracer, LightingSettings(), SurveySettings(spp=1, cell_size=2))
    assert survey.boxes[0].extent[0] == pytest.approx(box.extent[0], rel=1e-5)


def test_a_viewpoint_far_out_widens_the_box_and_leaves_the_hut_its_share(level):
    points = plan_points(
        hut_on_a_plain(level), BakeSettings(samples=5000, viewpoints=[(60, 1.6, 0)])
    )
    assert points.box.maximum[0] > 60
    assert (points.positions[:, 0] > 40).mean() > 0.1 and in_hut(points.positions).mean() > 0.4


@pytest.mark.parametrize("walls", [room, solid])
def test_a_camera_outside_does_not_starve_the_room(level, walls):
    level.mesh("Room", walls((-4, 0, -2), (4, 3, 2)), TWO_SIDED)
    level.light("point", 10, (0, 2.5, 0))
    level.camera((7.4, 5, 6.9))
    tracer = level.tracer()
    points = plan_points(tracer, BakeSettings(samples=4000))
    lifted = points.positions + 0.01 * points.normals
    assert tracer.scene.box.contains(lifted).mean() > 0.85
    own, *found = cameras_for(tracer)
    assert own.name == "Camera" and found
    assert tracer.scene.box.contains(np.array([camera.position for camera in found])).all()


@pytest.mark.parametrize("sunk", [0, 0.5])
@pytest.mark.parametrize(
    "plan", [{"mode": "sh"}, {"mode": "sh", "sampling": "grid"}, {"mode": "volume"}, {}]
)
def test_a_double_sided_block_is_solid(level, sunk, plan):
    level.mesh("Ground", floor(6), TWO_SIDED)
    level.mesh("Block", solid((-2, -sunk, -3), (3, 3, 2)), TWO_SIDED)
    points = plan_points(level.tracer(**SKY), BakeSettings(samples=4000, **plan))
    lifted = points.positions + (0 if points.normals is None else 1e-3 * points.normals)
    assert not ((lifted > (-1.998, 0, -2.998)) & (lifted < (2.998, 2.998, 1.998))).all(axis=1).any()


def test_the_top_of_a_sealed_map_is_not_played_on(level):
    level.mesh("Hall", room((-10, 0, -10), (10, 4, 10)))
    level.mesh("Tower", room((-3, 4.01, -3), (3, 20, 3)))
    area = play_area(level.tracer(**SKY))
    outside = (area.eyes[:, 1] > 4) & (np.abs(area.eyes[:, ::2]).max(axis=1) > 3)
    assert area.weights[outside].sum() < 0.01


@pytest.mark.parametrize("unit", [1, 37.0])
@pytest.mark.parametrize("name", ["truck_town/town_model.gltf", "zdm2.glb", "living_room.glb"])
def test_public_levels_are_played_where_their_points_are(shared, name, unit):
    from dataclasses import replace

    from scipy.spatial import KDTree

    from lightkiln.scene.load import load_scene
    from lightkiln.trace.tracer import Tracer

    folder = shared / "scenes/levels"
    scene = load_scene(folder / name)
    seen = np.loadtxt(
        folder / f"{name.split('/')[0].removesuffix('.glb')}.points.csv", delimiter=",", skiprows=1
    )
    points = plan_points(
        Tracer(replace(scene, vertices=scene.vertices * unit)), BakeSettings(samples=30_000)
    )
    assert points.box.grown(0.01 * unit).contains(seen[:256, :3] * unit).mean() > 0.99
    gaps = KDTree(points.positions / unit).query(seen[:256, :3])[0]
    assert np.quantile(gaps, 0.9) < 1
