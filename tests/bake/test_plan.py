import numpy as np
import pytest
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

from lightkiln.bake.buried import find_buried
from lightkiln.bake.plan import plan_points
from lightkiln.errors import LightkilnError
from lightkiln.settings.bake import BakeSettings
from lightkiln.trace.tracer import Tracer


def plan(scene, **settings):
    return plan_points(Tracer(scene, uniform_sky(1)), BakeSettings(**{"samples": 4000, **settings}))


def room_with_block(**fields):
    block = solid((1, 1, 1), (3, 3, 3))
    return scene_of((room((0, 0, 0), (4, 4, 4)), grey(0.5)), (block, grey(0.5)), **fields)


def in_block(positions):
    return (np.abs(positions - 2) < 1).all(axis=1)


def test_area_sampling_is_proportional_and_on_front_faces():
    points = plan(scene_of((floor(1), grey(1)), (floor(2, height=1), grey(1))), sampling="area")
    assert (points.positions[:, 1] == 1).mean() == pytest.approx(0.8, abs=0.03)
    assert (points.normals[:, 1] > 0.5).all()


def test_area_sampling_covers_both_sides_of_a_double_sided_face():
    points = plan(scene_of((floor(1), grey(1, double_sided=True))), sampling="area")
    assert points.normals[:, 1].mean() == pytest.approx(0, abs=0.06)


@pytest.mark.parametrize("mode", ["surface", "sh"])
@pytest.mark.parametrize(
    ("cameras", "settings"),
    [
        ((camera_at(-2, 1.5, 0),), {}),
        ((), {"viewpoints": [(-2, 1.5, 0)]}),
        ((), {"volumes": [(-3, 1, -1, -1, 2, 1)]}),
    ],
)
def test_the_room_that_is_seen_gets_most_and_the_other_some(mode, cameras, settings):
    points = plan(two_rooms(cameras=cameras), mode=mode, **settings)
    assert len(points) == 4000
    assert 0.02 < (points.positions[:, 0] > 0).mean() < 0.2


def test_without_viewpoints_both_rooms_are_sampled_from_inside():
    points = plan(two_rooms())
    assert 0.1 < (points.positions[:, 0] > 0).mean() < 0.3  # it is sealed and dark
    on_floor = np.abs(points.positions[:, 1]) < 1e-6
    assert (points.normals[on_floor, 1] > 0).mean() > 0.85


@pytest.mark.parametrize("cameras", [(), (camera_at(0, 0, 0),)])
def test_a_lit_room_whose_faces_point_outward_is_still_sampled_inside(cameras):
    lamp = (quad((0, 0.9, 0), (0.3, 0, 0), (0, 0, 0.3)), grey(0, glow=1))
    scene = scene_of((solid((-1,) * 3, (1,) * 3), grey(0.5)), lamp, cameras=cameras)
    points = plan(scene)
    assert ((points.normals * points.positions).sum(axis=1) < 0).mean() > 0.8
    assert len(plan(scene, mode="sh", sampling="grid", samples=512)) == 512


def test_a_camera_far_from_a_small_object_finds_it():
    scene = scene_of((solid((-1,) * 3, (1,) * 3), grey(0.5)), cameras=(camera_at(0, 0, 40),))
    assert (plan(scene, samples=500).positions[:, 2] == 1).mean() > 0.85


def test_buried_means_inside_or_underneath_and_not_behind_a_curtain():
    curtain = (quad((0.5, 2, 2), (0, 1, 0), (0, 0, 1)), grey(0.5))
    inside, behind, free = (2, 2, 2), (0.45, 2, 2), (3.5, 3.5, 3.5)
    walls = [(room((0, 0, 0), (4, 4, 4)), grey(0.5)), (solid((1,) * 3, (3,) * 3), grey(0.5))]
    found = find_buried(Tracer(scene_of(*walls, curtain)), np.array([inside, behind, free]))
    assert list(found) == [True, False, False]
    ground = Tracer(scene_of((floor(), grey(0.5))))
    assert list(find_buried(ground, np.array([[0, -1, 0], [0, 1, 0]]))) == [True, False]


def test_grid_probes_in_a_block_are_moved_or_dropped_and_counted(capsys):
    points = plan(room_with_block(), mode="sh", sampling="grid", samples=16**3)
    assert points.buried_moved + points.buried_dropped == 8**3
    assert points.buried_moved >= 8**3 - 6**3
    assert len(points) == 16**3 - points.buried_dropped
    assert not in_block(points.positions).any()
    assert "512 probes were buried" in capsys.readouterr().err


@pytest.mark.parametrize("sampling", ["random", "visible"])
def test_other_probes_are_as_many_as_asked_and_never_buried(sampling):
    points = plan(room_with_block(cameras=(camera_at(0.5, 2, 2),)), mode="sh", sampling=sampling)
    assert len(points) == 4000
    assert not in_block(points.positions).any()
    assert points.buried_moved + points.buried_dropped > 0


@pytest.mark.parametrize("mode", ["surface", "sh"])
def test_bounds_confine_the_samples_and_become_the_box(mode):
    points = plan(two_rooms(), mode=mode, bounds=(1, 0, -2, 4, 2, 2))
    assert points.box.minimum == (1, 0, -2)
    assert points.box.grown(1e-4).contains(points.positions).all()


def test_bounds_that_miss_the_scene_are_refused():
    with pytest.raises(LightkilnError, match="nothing to bake within the bounds 50,50,50"):
        plan(two_rooms(), bounds=(50, 50, 50, 51, 51, 51), samples=10)


@pytest.mark.parametrize("mode", ["surface", "sh"])
@pytest.mark.parametrize("samples", [1, 100])
def test_a_flat_scene_gets_a_box_with_volume(mode, samples):
    points = plan(scene_of((floor(5), grey(0.5))), mode=mode, samples=samples)
    assert len(points) == samples
    assert points.box.has_volume


def test_faces_hidden_inside_overlapping_solids_get_next_to_no_samples():
    blocks = [
        (solid((1, -1, 1), (3, 1, 3)), grey(0.5)),
        (solid((2, -0.5, 0.5), (3.5, 2, 2.5)), grey(0.5)),
    ]
    points = plan(scene_of((floor(4), grey(0.5)), *blocks, cameras=(camera_at(-2, 2, 0),)))
    lifted = points.positions + 1e-3 * points.normals
    assert ((lifted > (1, 0, 1)) & (lifted < (3, 1, 3))).all(axis=1).sum() <= 2


def test_a_probe_low_in_a_block_sunk_into_the_floor_is_buried():
    sunk = Tracer(scene_of((floor(), grey(0.5)), (solid((-1, -1, -1), (1, 1, 1)), grey(0.5))))
    assert find_buried(sunk, np.array([[0, 0.02, 0]]))[0]
