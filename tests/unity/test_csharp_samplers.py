"""The C# BVH and samplers under Mono, against Embree and closed forms."""

import io

import numpy as np
import pytest
from support.rooms import camera_at, floor, grey, room, scene_of, solid, two_rooms
from unity.unity_scenes import write_for_csharp

from lightkiln.formats.bake_binary import read_bake_binary, write_bake_binary
from lightkiln.formats.samples import Samples
from lightkiln.maths.box import Box
from lightkiln.maths.vectors import random_directions
from lightkiln.prepare.coverage import covers_the_air
from lightkiln.trace.tracer import Tracer


@pytest.fixture
def place(harness, tmp_path):
    def run(command, scene, *arguments):
        text = write_for_csharp(tmp_path / "scene.txt", scene)
        harness(command, text, tmp_path / "points.bin", *arguments)
        return read_bake_binary(tmp_path / "points.bin")

    return run


def test_the_bvh_finds_what_embree_finds(harness, tmp_path):
    rng = np.random.default_rng(0)
    soup = rng.uniform(-2, 2, (1500, 1, 3)) + rng.normal(0, 0.12, (1500, 3, 3))
    # Faces that no plane can part, and one without area.
    piled = np.concatenate([np.repeat(soup[:1], 40, axis=0), np.ones((1, 3, 3))])
    scene = scene_of((soup, grey(0.5)), (floor(9, -2), grey(0.5)), (piled, grey(0.5)))
    origins, directions = rng.uniform(-2, 2, (600, 3)), random_directions(rng, 600)
    directions[:60] = np.resize(np.vstack([np.eye(3), -np.eye(3)]), (60, 3))
    write_bake_binary(tmp_path / "rays.bin", Samples(origins, directions, origins, scene.box))
    printed = harness("Rays", write_for_csharp(tmp_path / "s.txt", scene), tmp_path / "rays.bin")
    rows = np.loadtxt(io.StringIO(printed.stdout))

    hits = Tracer(scene_of((soup, grey(0.5)), (floor(9, -2), grey(0.5))), None).intersect(
        origins, directions
    )
    assert 0.3 < hits.found.mean() < 0.9
    np.testing.assert_allclose(rows[:, 0], np.where(hits.found, hits.distance, -1), atol=1e-4)
    np.testing.assert_array_equal(rows[hits.found, 1], hits.backface[hits.found])
    np.testing.assert_allclose(rows[hits.found, 3:], hits.normal[hits.found], atol=1e-3)


def test_samples_favour_the_cameras_room_and_still_cover_the_other(place):
    scene = two_rooms(cameras=(camera_at(-2, 1.5, 0),))
    samples = place("Surfaces", scene, 5000)
    assert len(samples) == 5000
    assert 0.03 < (samples.positions[:, 0] > 0).mean() < 0.07
    hits = Tracer(scene, None).intersect(
        samples.positions + 1e-3 * samples.normals, -samples.normals
    )
    np.testing.assert_allclose(hits.distance, 1e-3, atol=1e-4)
    np.testing.assert_array_equal(place("Surfaces", scene, 5000).positions, samples.positions)


@pytest.mark.parametrize("cameras", [(), (camera_at(1e6, 0, 0),)], ids=["no camera", "a lost one"])
def test_otherwise_samples_follow_area(place, cameras):
    scene = scene_of((floor(1), grey(0.5)), (floor(2, 1), grey(0.5)), cameras=cameras)
    samples = place("Surfaces", scene, 5000)
    upper = samples.positions[samples.positions[:, 1] > 0.5]
    assert len(upper) / 5000 == pytest.approx(0.8, abs=0.02)
    assert upper[:, [0, 2]].var() == pytest.approx(4 / 3, rel=0.05)
    np.testing.assert_allclose(samples.normals, np.tile([0, 1, 0], (5000, 1)), atol=1e-6)


@pytest.mark.parametrize("layout", ["grid", "random"])
def test_probes_fill_the_box_but_not_its_solids(place, layout):
    block = Box.of((1, -0.001, 0.5), (3, 1, 1.5))
    parts = room((0, 0, 0), (4, 2, 3)), solid(block.minimum, block.maximum)
    probes = place("Probes", scene_of(*((part, grey(0.5)) for part in parts)), 1600, layout)
    assert probes.mode == "sh" and not block.contains(probes.positions).any()
    if layout == "grid":
        assert [len(np.unique(axis)) for axis in probes.positions.T] == [16, 8, 12]
        assert len(probes) == 16 * 8 * 12 - 8 * 4 * 4
    else:
        assert len(probes) / 1600 == pytest.approx(22 / 24, abs=0.025)


@pytest.mark.parametrize("where", ["air", "walls"])
def test_volume_samples_are_tilted_and_in_the_air(place, where):
    scene = scene_of((room((-3, 0, -3), (3, 3, 3)), grey(0.5)), cameras=(camera_at(0, 1.5, 0),))
    samples = place("Volume", scene, 20_000, where)
    assert samples.box.grown(1e-4).contains(samples.positions).all()
    in_air = scene.box.grown(-1e-4).contains(samples.positions)
    assert in_air.mean() == pytest.approx(0.4 * (where == "air"), abs=0.02)
    assert covers_the_air(samples) == (where == "air")
    tilts = np.degrees(np.arccos(samples.normals[samples.positions[:, 1] == 0, 1]))
    assert (tilts < 0.1).mean() == pytest.approx(0.4, abs=0.05) and 50 < tilts.max() < 56
