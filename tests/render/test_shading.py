"""Pictures shade as an engine does, and show test spheres and a plan."""

import json
from dataclasses import replace

import numpy as np
import pytest
from support.levels import Level, ball, hut, paint
from support.networks import ARCHITECTURES, random_weights
from support.rooms import camera_at, floor, grey, quad, room, scene_of, uniform_sky
from support.scene_files import picture

from lightkiln.formats.images import read_image
from lightkiln.formats.weights import write_weights
from lightkiln.maths.measures import relative_l1
from lightkiln.maths.vectors import unit
from lightkiln.render.reference import trace_reference
from lightkiln.render.shading import shading_normals
from lightkiln.render.spheres import place_spheres
from lightkiln.render.view import trace_view
from lightkiln.scene.load import load_scene
from lightkiln.settings.capture import CaptureSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.tracer import Tracer

# Leans right and up the picture.
BEND = np.array([0.48, 0.36, 0.8])
BUMPS = picture(np.uint8([[np.rint(127.5 * (BEND + 1))]]))


def shaded(scene, origins, direction):
    return shading_normals(scene, Tracer(scene).intersect(np.array(origins), np.array(direction)))


def test_vertex_normals_round_a_faceted_ball(tmp_path):
    level, corners = Level(tmp_path), ball(1, points=60)
    level.root(mesh=level.shape(corners, paint(), NORMAL=corners.reshape(-1, 3)))
    tracer = level.tracer()
    hits = tracer.intersect(
        np.random.default_rng(0).uniform((-0.6, -0.6, 3), (0.6, 0.6, 3), (50, 3)),
        np.array([0, 0, -1.0]),
    )
    assert np.abs(hits.normal - unit(hits.position)).max() > 0.1
    np.testing.assert_allclose(shading_normals(tracer.scene, hits), unit(hits.position), atol=1e-4)


@pytest.mark.parametrize(("axes", "mirror"), [("source", 1), ("unity", -1)])
def test_a_gltf_normal_map_leans_right_and_up(tmp_path, axes, mirror):
    level, wall = Level(tmp_path), quad((0, 0, 0), (1, 0, 0), (0, 1, 0))
    image = level.add("images", {"bufferView": level.view(BUMPS)})
    bumpy = paint(normalTexture={"index": level.add("textures", {"source": image})})
    level.root(mesh=level.shape(wall, bumpy, TEXCOORD_0=(wall[..., :2] * (1, -1)).reshape(-1, 2)))
    scene = load_scene(level.path, axes)
    expected = BEND * (mirror, 1, 1)
    assert shaded(scene, [[0.2, 0.1, 1]], [0, 0, -1.0])[0] == pytest.approx(expected, abs=0.01)
    assert shaded(scene, [[0.2, 0.1, -1]], [0, 0, 1.0])[0] == pytest.approx(-expected, abs=0.01)


@pytest.mark.parametrize(("extra", "normal"), [("norm n.png", "0 0 1"), ("", "0.48 0.36 0.8")])
def test_an_obj_has_normals_and_normal_maps_too(tmp_path, extra, normal):
    (tmp_path / "n.png").write_bytes(BUMPS)
    (tmp_path / "a.mtl").write_text(f"newmtl a\n{extra}")
    corners = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1"
    (tmp_path / "a.obj").write_text(
        f"mtllib a.mtl\nusemtl a\n{corners}\nvn {normal}\nf 1/1/1 2/2/1 3/3/-1"
    )
    got = shaded(load_scene(tmp_path / "a.obj"), [[0.2, 0.1, 1]], [0, 0, -1.0])
    assert got[0] == pytest.approx(BEND, abs=0.01)


def test_spheres_hang_clear_of_the_walls_and_are_asked_about_in_the_air():
    tracer = Tracer(scene_of((room((-3, 0, -6), (3, 3, 1)), grey(0.5))))
    spheres = place_spheres(tracer, camera_at(0, 1.6, 0), 3)
    view = trace_view(tracer, camera_at(0, 1.6, 0), 96, spheres=spheres)
    assert len(spheres) == 3
    for centre, radius in spheres:
        assert tracer.scene.box.grown(-radius).contains(np.array(centre))
        on_it = np.abs(np.linalg.norm(view.positions - centre, axis=1) - radius) < 1e-6
        assert on_it.sum() > 10
        np.testing.assert_allclose(view.normals[on_it], (view.positions[on_it] - centre) / radius)


def test_open_image_denoise_comes_nearer_the_truth_than_the_blur():
    pytest.importorskip("pyoidn")
    tracer = Tracer(scene_of((floor(9), grey(0.5)), (hut(), grey(0.6))), uniform_sky(1))
    view = trace_view(tracer, camera_at(0, 1.5, 2), 96)

    def traced(**settings):
        return trace_reference(
            tracer, view, LightingSettings(bounces=2), CaptureSettings(**settings)
        ).mean(0)

    truth = traced(reference_spp=1024, reference_blur=0)
    clean, blurred = (relative_l1(traced(denoiser=way), truth) for way in ("oidn", "blur"))
    assert clean < blurred < relative_l1(traced(reference_blur=0), truth)


def test_the_page_has_a_plan_and_a_surface_network_is_warned_off_the_spheres(tmp_path, cli):
    level = Level(tmp_path)
    level.mesh("Hut", np.concatenate([floor(5), hut()]))
    weights = replace(random_weights(ARCHITECTURES["hash-surface"]), box=level.tracer().scene.box)
    options = (
        "-o",
        tmp_path,
        "--sky",
        "1,1,1",
        "--width",
        32,
        "--spheres",
        2,
        "--reference-spp",
        2,
    )
    for volume in (True, False):
        write_weights(tmp_path / "w.bin", replace(weights, volume=volume))
        result = cli("render", level.path, tmp_path / "w.bin", *options)
        assert ("lights moving objects wrongly" in result.stderr) != volume
    assert "Plan of the level" in (tmp_path / "index.html").read_text("utf-8")
    assert read_image(tmp_path / "plans" / "w.png").std() > 10
    assert (
        json.loads((tmp_path / "scores.json").read_bytes())["points"]["w"]["mean_point_error"] > 0.2
    )
