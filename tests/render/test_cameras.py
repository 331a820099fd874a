from dataclasses import replace

import numpy as np
import pytest
from support.rooms import camera_at, floor, grey, quad, room, scene_of, solid, uniform_sky

from lightkiln.render.cameras import cameras_for
from lightkiln.render.view import camera_rays, trace_view
from lightkiln.scene.load import load_scene
from lightkiln.trace.tracer import Tracer

LAMP = (quad((0, 1.99, 0), (0.2, 0, 0), (0, 0, 0.2)), grey(0, glow=9))


def seen_by(tracer, camera):
    return tracer.intersect(*camera_rays(camera, round(36 * (camera.aspect or 16 / 9)), 36))


def test_a_scene_keeps_its_own_cameras():
    own = (camera_at(0, 1, 0),)
    assert cameras_for(Tracer(scene_of((floor(), grey(0.5)), cameras=own))) == own


@pytest.mark.parametrize("opening", [(0, 0, 1), (0, 0, -1), (1, 0, 0)])
def test_a_box_is_seen_through_its_open_side(opening):
    walls = room((-1, 0, -1), (1, 2, 1))
    tracer = Tracer(scene_of((walls[(walls @ opening).min(axis=1) < 1], grey(0.5)), LAMP))
    (camera,) = cameras_for(tracer)
    np.testing.assert_allclose(camera.forward, np.negative(opening))
    hits = seen_by(tracer, camera)
    assert hits.found.all()
    assert not hits.backface.any()
    assert hits.emission.any()


@pytest.mark.parametrize(
    ("walls", "scale", "shift"), [(room, 100, 0), (solid, 0.01, 0), (room, 1, 1e5)]
)
def test_a_closed_room_is_seen_from_free_space_inside(walls, scale, shift):
    parts = [(walls((-4, 0, -3), (4, 2, 3)), grey(0.5)), LAMP]
    parts.append((solid((1, -0.1, -2), (3, 2.1, 2)), grey(0.5)))
    tracer = Tracer(scene_of(*((corners * scale + shift, paint) for corners, paint in parts)))
    cameras = cameras_for(tracer)
    assert len(cameras) > 1
    for camera in cameras:
        x, y, z = (np.array(camera.position) - shift) / scale
        assert abs(x) < 4 and 0.5 < y < 1.8 and abs(z) < 3
        assert not (1 < x < 3 and abs(z) < 2)
        assert np.median(seen_by(tracer, camera).distance) > 1.5 * scale


@pytest.mark.parametrize("ground", [[], [(floor(200), grey(0.5))]])
def test_a_lone_object_fills_the_picture_without_being_cut(ground):
    tracer = Tracer(scene_of((solid((2, 0, 2), (3, 2, 3)), grey(1)), *ground), uniform_sky(1, 1, 1))
    for camera in cameras_for(tracer):
        rows, columns = np.nonzero(seen_by(tracer, camera).albedo[:, 0].reshape(36, 64) == 1)
        assert 0 < rows.min() < rows.max() < 35 and 0 < columns.min() < columns.max() < 63
        assert np.ptp(rows) > 24


def test_a_flat_scene_is_in_view():
    tracer = Tracer(scene_of((floor(1), grey(0.5))))
    assert all(seen_by(tracer, camera).found.mean() > 0.1 for camera in cameras_for(tracer))


def test_unity_axes_give_the_same_picture():
    scene = scene_of(
        (solid((0, 0, 0), (1, 1, 1)), grey(1)), (solid((1, 0, 0), (3, 0.3, 1)), grey(0.4))
    )
    mirrored = replace(
        scene, vertices=scene.vertices * (-1, 1, 1), triangles=scene.triangles[:, ::-1]
    )
    pictures = []
    for tracer, axes in [(Tracer(scene), "source"), (Tracer(mirrored), "unity")]:
        view = trace_view(tracer, cameras_for(tracer, axes)[0], 32)
        pictures.append(view.paint(view.albedo))
    np.testing.assert_allclose(*pictures, atol=1e-5)


def test_the_cornell_box_is_seen_from_the_front(shared):
    tracer = Tracer(load_scene(shared / "scenes/cornell/CornellBox-Original.obj"))
    (camera,) = cameras_for(tracer)
    view = trace_view(tracer, camera, 32)
    left, right = view.paint(view.albedo)[16, [2, -3]]
    assert (left.argmax(), right.argmax()) == (0, 1)


def test_a_dim_interior_with_thick_walls_is_seen_from_inside(shared):
    scene = replace(load_scene(shared / "scenes/sponza.glb"), cameras=())
    tracer = Tracer(scene, uniform_sky(1, 1, 1))
    for camera in cameras_for(tracer):
        hits = seen_by(tracer, camera)
        assert scene.box.contains(np.array(camera.position))
        assert hits.backface.mean() < 0.1 and np.median(hits.distance) > 3
