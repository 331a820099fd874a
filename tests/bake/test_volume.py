"""One network for walls, normal maps and moving objects, and the cache that bakes it."""

from dataclasses import replace

import numpy as np
import pytest
from support.levels import hut
from support.rooms import (
    camera_at,
    floor,
    grey,
    quad,
    room,
    scene_of,
    solid,
    two_rooms,
    uniform_sky,
)

from lightkiln.bake.bake import bake, prepared_points, trace_block
from lightkiln.bake.plan import plan_points
from lightkiln.formats.model_file import read_model, write_model
from lightkiln.formats.samples import Samples
from lightkiln.formats.weights import read_weights, write_weights
from lightkiln.maths.measures import energy_ratio, relative_l1
from lightkiln.maths.vectors import random_directions
from lightkiln.network.query import query
from lightkiln.network.train import train
from lightkiln.prepare.coverage import covers_the_air
from lightkiln.prepare.smooth import smooth
from lightkiln.scene.model import Light
from lightkiln.settings.bake import BakeSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.prepare import SmoothSettings
from lightkiln.settings.train import TrainSettings
from lightkiln.trace.tracer import Tracer

CACHED = {"mode": "volume", "samples": 40_000, "spp": 32}


def learnt(tracer, lighting, **plan):
    samples = bake(tracer, lighting, BakeSettings(**{"samples": 40_000, "spp": 32, **plan}))
    return train(samples, None, TrainSettings(max_mb=0.25, steps=800, backend="fused")).weights


def test_over_open_ground_any_normal_gets_its_closed_form():
    tracer = Tracer(scene_of((floor(), grey(0.25))), uniform_sky(1))
    weights = learnt(tracer, LightingSettings(), mode="volume", bounds=(-5, 0, -5, 5, 3, 5))
    rng = np.random.default_rng(0)
    positions, normals = (
        rng.uniform((-5, 0.2, -5), (5, 3, 5), (500, 3)),
        random_directions(rng, 500),
    )
    exact = np.pi * (0.625 + 0.375 * normals[:, 1:2]) * np.ones(3)
    assert relative_l1(query(weights, positions, normals), exact) < 0.01


@pytest.mark.parametrize("mode", ["surface", "volume"])
def test_a_wall_is_right_under_a_normal_map(mode):
    scene = scene_of((floor(8), grey(0.3)), (solid((-4, 0, -1), (4, 5, 0)), grey(0.5)))
    tracer, angles = Tracer(scene, uniform_sky(1)), np.radians([30, 0, -30, -45])
    points = (
        np.tile([0.5, 1.5, 0], (4, 1)),
        np.stack([0 * angles, np.sin(angles), np.cos(angles)], 1),
    )
    truth = tracer.irradiance(*points, spp=8192, bounces=8).values
    assert truth[0, 0] > 1.4 * truth[3, 0]
    assert query(learnt(tracer, LightingSettings(), mode=mode), *points) == pytest.approx(
        truth, rel=0.04
    )


def thin_hut():
    return Tracer(
        scene_of((floor(8), grey(0.3)), (hut(), grey(0.6, double_sided=True))), uniform_sky(1)
    )


def test_a_wall_of_no_thickness_keeps_its_sides_apart_and_sh_mode_warns(capsys):
    tracer = thin_hut()
    wall = np.random.default_rng(0).uniform((-2.5, 0.3, -2.2), (-2.5, 2.5, 2.2), (100, 3))
    inward = np.tile([1.0, 0, 0], (100, 1))
    truth = tracer.irradiance(wall, inward, spp=2048, bounces=8).values
    weights = learnt(tracer, LightingSettings(), mode="volume")
    assert relative_l1(query(weights, wall, inward), truth) < 0.12
    assert "thin walls" not in capsys.readouterr().err
    bake(tracer, LightingSettings(), BakeSettings(mode="sh", samples=10, spp=1))
    assert "--mode volume" in capsys.readouterr().err


@pytest.mark.parametrize("bounces", [2, 3, 8])
def test_the_cache_counts_bounces_exactly(bounces):
    tracer = Tracer(scene_of((room((0, 0, 0), (2, 3, 4)), grey(0.7, glow=1))))
    samples = bake(tracer, LightingSettings(bounces=bounces), BakeSettings(**CACHED))
    inside = samples.values[samples.values[:, 0] > 0]
    assert samples.provenance["estimator"] == "cached" and len(inside) > 0.9 * len(samples)
    assert inside.mean() == pytest.approx(np.pi * (1 - 0.7 ** (bounces + 1)) / 0.3, rel=0.01)


def test_the_cache_lets_nothing_into_a_sealed_room():
    samples = bake(Tracer(two_rooms()), LightingSettings(), BakeSettings(**CACHED))
    assert (samples.positions[:, 0] > 0).sum() > 4000
    assert not samples.values[samples.positions[:, 0] > 0].any()


@pytest.mark.parametrize("mode", ["volume", "sh"])
def test_cached_paths_agree_with_whole_ones_and_have_less_noise(mode):
    sun = Light("directional", (20, 20, 20), direction=(-0.8, -0.6, 0))
    tracer, lighting = thin_hut().relit(lights=(sun,)), LightingSettings()
    points = prepared_points(tracer, lighting, BakeSettings(**CACHED | {"mode": mode, "spp": 64}))
    planned = np.argsort(points.planned_rows)
    few = points.take(planned[(np.abs(points.positions[planned]) < 2.49).all(axis=1)][:150])
    whole = replace(few, cache=None)
    truth = trace_block(tracer, whole, lighting, 8192, 1, 0)[0]
    converged = trace_block(tracer, few, lighting, 4096, 2, 0)[0]
    assert energy_ratio(converged, truth) == pytest.approx(1, abs=0.015)
    assert relative_l1(converged, truth) < 0.05
    quick, plain = (trace_block(tracer, each, lighting, 32, 3, 0)[0] for each in (few, whole))
    assert relative_l1(quick, truth) < 0.6 * relative_l1(plain, truth)


def test_a_cached_bake_has_the_same_bytes_on_any_threads(monkeypatch):
    bakes = []
    for threads in "13":
        monkeypatch.setenv("LIGHTKILN_THREADS", threads)
        bakes.append(bake(thin_hut(), LightingSettings(), BakeSettings(**CACHED)).values.tobytes())
    assert bakes[0] == bakes[1]


@pytest.mark.parametrize("mode", ["surface", "volume"])
def test_the_mode_is_told_from_the_samples_and_kept_in_the_files(tmp_path, mode):
    leaves = [
        quad(place, (0.3, 0, 0), (0, 0.2, 0.2))
        for place in np.random.default_rng(0).uniform(0, 2, (40, 3))
    ]
    scene = scene_of((floor(8), grey(0.3)), (np.concatenate([hut(), *leaves]), grey(0.6)))
    plan = BakeSettings(mode=mode, samples=20_000, spp=1)
    bare = replace(bake(Tracer(scene, uniform_sky(1)), LightingSettings(), plan), provenance={})
    assert covers_the_air(bare) == (mode == "volume")
    write_model(
        tmp_path / "model.npz", train(bare, None, TrainSettings(max_mb=0.02, steps=1)).weights
    )
    write_weights(tmp_path / "weights.bin", read_model(tmp_path / "model.npz"))
    assert read_weights(tmp_path / "weights.bin").mode == mode
    assert np.fromfile(tmp_path / "weights.bin", "<f2")[-1] == 0


def test_smoothing_keeps_what_the_normal_does_to_the_light():
    rng = np.random.default_rng(0)
    positions, normals = rng.random((20_000, 3)), random_directions(rng, 20_000)
    exact = (2 + normals[:, 1:2]) * np.ones(3)
    box = thin_hut().scene.box
    assert (
        relative_l1(
            smooth(Samples(positions, normals, exact, box), SmoothSettings(k=32)).values, exact
        )
        < 0.01
    )


def test_sh_mode_warns_of_a_one_sided_wall_with_a_camera_behind_it(capsys):
    cameras = camera_at(0, 1.6, 0), camera_at(-6, 1.6, 0)
    scene = scene_of((floor(8), grey(0.3)), (hut(), grey(0.6)), cameras=cameras)
    bake(Tracer(scene, uniform_sky(1)), LightingSettings(), BakeSettings(mode="sh", samples=10))
    assert "thin walls" in capsys.readouterr().err


@pytest.mark.parametrize("double_sided", [False, True])
def test_the_outside_of_a_room_gets_samples_only_if_an_engine_draws_it(double_sided):
    walls = replace(grey(0.5), double_sided=double_sided)
    scene = scene_of((room((-3, 0, -3), (3, 3, 3)), walls), cameras=[camera_at((0, 1.5, 0))])
    tracer = Tracer(scene, uniform_sky(1))
    points = plan_points(tracer, BakeSettings(mode="volume", samples=20_000))
    # How far ahead each sample sees a wall; on the outside, it sees none.
    ahead = tracer.intersect(points.positions + 1e-3 * points.normals, points.normals).distance
    assert (np.isinf(ahead[:12_000]).mean() > 0.01) == double_sided
    assert ((ahead[12_000:] < 0.05).mean() > 0.005) != double_sided
