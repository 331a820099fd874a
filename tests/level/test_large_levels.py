"""Instances against plain copies, and many lights against their exact sum."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from support.levels import ball, paint
from support.rooms import floor, grey, quad, scene_of

from lightkiln.bake.plan import plan_points
from lightkiln.maths.measures import relative_l1
from lightkiln.maths.vectors import random_directions, unit
from lightkiln.render.shading import shading_normals
from lightkiln.scene import instancing
from lightkiln.scene.model import Light
from lightkiln.settings.bake import BakeSettings
from lightkiln.trace.tracer import Tracer


def rocks(level, count, material=None):
    rng = np.random.default_rng(0)
    level.mesh("Ground", floor(12))
    corners = ball(0.5, (3, 0, 0), points=40)
    shape = level.shape(
        corners, material or paint(0.7), NORMAL=unit(corners - (3, 0, 0)).reshape(-1, 3)
    )
    columns = {
        "TRANSLATION": rng.uniform((-8, 0, -8), (8, 3, 8), (count, 3)),
        "ROTATION": unit(rng.normal(size=(count, 4))),
        "SCALE": rng.uniform(0.5, 2, (count, 3)) * rng.choice([-1, 1], (count, 3)),
    }
    columns["SCALE"][-1] = 0
    attributes = {name: level.accessor(values, "f4") for name, values in columns.items()}
    level.root(mesh=shape, extensions={"EXT_mesh_gpu_instancing": {"attributes": attributes}})
    level.light("directional", 2)
    return level


@pytest.mark.parametrize("axes", ["source", "unity"])
@pytest.mark.parametrize("glow", [0, 1])
def test_instances_give_what_copies_give(level, monkeypatch, axes, glow):
    rocks(level, 60, paint(0.7, emissiveFactor=[glow] * 3))
    copied = level.tracer(sky=(1, 1, 1), axes=axes)
    monkeypatch.setattr(instancing, "COPIED_TRIANGLES", 0)
    monkeypatch.setattr(instancing, "_COPIED_EMITTERS", 0)
    kept = level.tracer(sky=(1, 1, 1), axes=axes)
    assert kept.scene.instanced and not copied.scene.instanced
    assert kept.scene.triangle_count == copied.scene.triangle_count

    rng = np.random.default_rng(1)
    rays = rng.uniform((-8, 0, -8), (8, 3, 8), (2000, 3)), random_directions(rng, 2000)
    ours, theirs = kept.intersect(*rays), copied.intersect(*rays)
    np.testing.assert_allclose(ours.distance, theirs.distance, atol=1e-3)
    np.testing.assert_allclose(ours.normal, theirs.normal, atol=1e-3)
    np.testing.assert_array_equal(ours.backface, theirs.backface)
    smooth = shading_normals(kept.scene, ours), shading_normals(copied.scene, theirs)
    assert np.abs(np.subtract(*smooth)).mean() < 0.01

    points = plan_points(kept, BakeSettings(samples=200))
    assert (points.positions[:, 1] > 0.01).mean() > 0.2
    got, expected = (
        tracer.irradiance(points.positions, points.normals, spp=1024, bounces=2, direct=True).values
        for tracer in (kept, copied)
    )
    assert relative_l1(got, expected) < 0.02


def test_a_forest_takes_the_memory_of_one_tree(level):
    places = np.random.default_rng(0).uniform(-300, 300, (5000, 3)) * (1, 0, 1)
    level.mesh("Ground", floor(300))
    level.copies(ball(2, (0, 4, 0), points=2002), translation=places)
    level.tracer()
    tracemalloc.start()
    tracer = level.tracer(sky=(1, 1, 1))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert tracer.scene.triangle_count == 20_000_002 and peak < 20e6
    assert tracer.intersect(
        places[-1] + (0, 1, 0), np.array([0, 1.0, 0])
    ).distance == pytest.approx(1, abs=0.01)


def lamps(count, rng):
    places = rng.uniform((-20, 0.5, -20), (20, 3, 20), (count, 3))
    return tuple(
        Light(kind, (power,) * 3, tuple(place), range=reach)
        for place, power, kind, reach in zip(
            places,
            rng.uniform(1, 9, count) / count,
            rng.choice(["point", "spot"], count),
            rng.choice([0, 9], count),
            strict=True,
        )
    )


def test_lamps_drawn_from_the_tree_add_up_to_their_exact_sum():
    rng = np.random.default_rng(0)
    tracer = Tracer(scene_of((floor(30), grey(0.5)), lights=lamps(300, rng)))
    points = rng.uniform((-20, 0.1, -20), (20, 3, 20), (40, 3)), random_directions(rng, 40)
    exact = tracer.irradiance(*points, spp=300, bounces=0, direct=True).values
    drawn = tracer.direct_irradiance(*(array.repeat(1000, axis=0) for array in points))
    assert np.ptp(drawn[:1000]) > 0
    assert relative_l1(drawn.reshape(40, 1000, 3).mean(axis=1), exact) < 0.01


def test_a_thousand_lamps_are_hardly_noisier_than_ten():
    def noise(count):
        scene = scene_of((ball(30)[:, ::-1], grey(0.5)))
        tracer = Tracer(replace(scene, lights=lamps(count, np.random.default_rng(0))))
        values = tracer.irradiance(np.zeros((2000, 3)), (0, -1.0, 0), spp=16, bounces=3).values
        return values.std() / values.mean()

    assert noise(1000) < 2 * noise(10)


def test_many_small_emitters_give_their_closed_form_with_little_noise():
    places = np.random.default_rng(0).uniform((-30, 1, -30), (30, 3, 30), (1000, 3))
    tiles = np.concatenate([quad(place, (0.01, 0, 0), (0, 0, 0.01)) for place in places])
    tracer = Tracer(scene_of((tiles, grey(0, glow=1))))
    values = tracer.irradiance(np.zeros((500, 3)), (0, 1.0, 0), spp=16, bounces=0).values
    exact = (4e-4 * places[:, 1] ** 2 / np.square(places).sum(axis=1) ** 2).sum()
    assert values.mean() == pytest.approx(exact, rel=0.02)
    assert values.std() < 0.25 * exact
