"""From a saved file to the light that passes a pane, for each way of saving glass."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lightkiln.scene.load import load_scene
from lightkiln.trace.tracer import Tracer


def passed(scene):
    origin, direction = np.array([[0.2, 0.2, 1.0]]), np.array([[0.0, 0.0, -1.0]])
    return Tracer(scene, None).transmittance(origin, direction, np.array([2.0]))[0]


def test_gltf_glass_tints_what_it_passes(gltf, load):
    assert_allclose(passed(load(gltf)), 0)
    gltf.material["pbrMetallicRoughness"] = {
        "baseColorFactor": [1, 0.5, 0.25, 1],
        "metallicFactor": 0,
    }
    gltf.material["extensions"] = {"KHR_materials_transmission": {"transmissionFactor": 0.8}}
    assert_allclose(passed(load(gltf)), [0.8, 0.4, 0.2], rtol=1e-6)


@pytest.mark.parametrize(
    ("statements", "expected"), [("d 0.25", 0.75), ("illum 7\nTf .9 .8 .7", [0.9, 0.8, 0.7])]
)
def test_mtl_glass(tmp_path, statements, expected):
    (tmp_path / "a.mtl").write_text(f"newmtl a\nKd 0 0 0\n{statements}")
    (tmp_path / "a.obj").write_text("mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3")
    assert_allclose(passed(load_scene(tmp_path / "a.obj")), expected, rtol=1e-6)
