import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from lightkiln.render.view import camera_rays
from lightkiln.scene.load import load_scene
from lightkiln.trace.tracer import Tracer

SCENES = Path(__file__).resolve().parents[2] / "scenes"


@pytest.fixture(scope="module")
def atrium():
    return load_scene(SCENES / "atrium.glb")


def test_the_committed_file_is_what_the_generator_writes(atrium, tmp_path):
    subprocess.run([sys.executable, SCENES / "make_atrium.py", tmp_path / "a.glb"], check=True)
    fresh = load_scene(tmp_path / "a.glb")
    np.testing.assert_allclose(*(s.vertices[s.triangles] for s in (fresh, atrium)), atol=1e-3)
    assert [m.base_colour for m in fresh.materials] == [m.base_colour for m in atrium.materials]
    assert (fresh.cameras, fresh.lights) == (atrium.cameras, atrium.lights)
    assert (SCENES / "atrium.glb").stat().st_size < 1_500_000


def test_only_front_faces_show_and_the_side_room_is_dark(atrium):
    tracer = Tracer(atrium, np.array([[[0.6, 0.8, 1.2]]], np.float32))
    light = {}
    for camera in atrium.cameras:
        hits = tracer.intersect(*camera_rays(camera, 96, 54))
        assert hits.backface.mean() < 1e-3
        points = hits.position[hits.found], hits.normal[hits.found]
        light[camera.name] = np.median(tracer.irradiance(*points, spp=8, bounces=3).values)
    assert 0 < light["side-room"] < light["court"] / 3
