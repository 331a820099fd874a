import math
from dataclasses import replace

import numpy as np
import pytest
from support.rooms import camera_at, floor, grey, quad, scene_of, solid, two_rooms, uniform_sky

from lightkiln.render.denoise import blur_along_surfaces
from lightkiln.render.view import camera_rays, trace_view
from lightkiln.scene.model import Camera, Light
from lightkiln.trace.tracer import Tracer

DOWN = Camera("down", (0, 5, 0), (0, -1, 0), (0, 0, -1), (1, 0, 0))


def test_rays_start_at_the_top_left_and_span_the_field_of_view():
    camera = replace(camera_at(1, 2, 3), vertical_fov=math.pi / 2)
    origins, directions = camera_rays(camera, 4, 2)
    assert (origins == (1, 2, 3)).all()
    on_screen = directions / -directions[:, 2:]
    np.testing.assert_allclose(on_screen[[0, -1]], [(-1.5, 0.5, -1), (1.5, -0.5, -1)])


@pytest.mark.parametrize("distance", [1, 100])
def test_an_orthographic_picture_keeps_sizes_at_any_distance(distance):
    card = quad((1, 0.5, -distance), (1, 0, 0), (0, 0.5, 0))
    camera = replace(camera_at(0, 0, 0), orthographic_height=4)
    view = trace_view(Tracer(scene_of((card, grey(0, glow=1)))), camera, 16, 8)
    expected = np.zeros((8, 16))
    expected[2:4, 8:12] = 1
    np.testing.assert_array_equal(view.emitted[..., 0], expected)


def test_edges_show_the_share_of_the_pixel_that_is_covered():
    card = quad((-4.75, 0, -1), (5, 0, 0), (0, 9, 0))
    camera = replace(camera_at(0, 0, 0), orthographic_height=2)
    view = trace_view(Tracer(scene_of((card, grey(1))), uniform_sky(0, 0, 8)), camera, 2, 2, 8)
    picture = view.shade(lambda p, n: np.full_like(p, np.pi))
    np.testing.assert_allclose(picture[0], [(1, 1, 1), (0.25, 0.25, 6.25)], rtol=1e-6)


def test_a_picture_is_emission_plus_reflected_direct_and_given_light():
    sun = Light("directional", (2, 2, 2), direction=(0.6, -0.8, 0))
    view = trace_view(Tracer(scene_of((floor(), grey(0.5, glow=0.1)), lights=(sun,))), DOWN, 8, 8)

    def given(positions, normals):
        return 3 * normals[:, [1, 1, 1]]

    np.testing.assert_allclose(view.shade(given), 0.1 + 0.5 * (1.6 + 3) / np.pi, rtol=1e-5)
    alone = view.shade(given, includes_direct=True)
    np.testing.assert_allclose(alone, 0.1 + 0.5 * 3 / np.pi, rtol=1e-5)
    assert len(view.positions) == 64


def test_merging_rays_matches_shading_each_of_them(monkeypatch):
    monkeypatch.setattr("lightkiln.render.view._RAYS_A_BAND", 2000)
    parts = [(solid((-1, -1, -4), (0.3, 0.2, -3)), grey(0.9)), (floor(6, -1), grey(0.3))]
    tracer, camera = Tracer(scene_of(*parts)), camera_at(1, 1, 0)

    def light(positions, normals):
        return 1 + 4 * np.abs(normals) + 0.02 * positions

    hits = tracer.intersect(*camera_rays(camera, 48, 32, 6))
    plain = hits.albedo * light(hits.position, hits.normal) / np.pi
    picture = trace_view(tracer, camera, 48, 32, 6).shade(light)
    np.testing.assert_allclose(picture, plain.reshape(32, 48, 6, 3).mean(axis=2), atol=2e-3)


def test_blurring_cuts_noise_and_crosses_no_crease_or_step():
    parts = [(solid((-1, -1, -4), (0.3, 0.2, -3)), grey(0.9)), (floor(6, -1), grey(0.3))]
    view = trace_view(Tracer(scene_of(*parts)), camera_at(1, 0.6, 0), 96, 96)
    plane = np.einsum("ij,ij->i", view.positions, view.normals)
    by_surface = np.column_stack([view.normals, plane]).astype(np.float32)
    np.testing.assert_allclose(blur_along_surfaces(view, by_surface, 3), by_surface, atol=1e-4)
    noise = np.random.default_rng(0).standard_normal((len(plane), 1), np.float32)
    assert blur_along_surfaces(view, noise, 3).std() < 0.3


def test_a_sealed_room_is_black_whatever_is_beyond_the_wall():
    tracer = Tracer(two_rooms(), uniform_sky(9, 9, 9))
    view = trace_view(tracer, camera_at(0.5, 1.5, 1.5), 24)
    assert not view.shade(lambda p, n: tracer.irradiance(p, n, spp=4, bounces=3).values).any()
