import json
import runpy
import sys
from pathlib import Path

import numpy as np
import onnxruntime
import OpenEXR
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lightkiln.envmap.fit import network_irradiance, read_map
from lightkiln.envmap.monte_carlo import sampled_irradiance
from lightkiln.envmap.quadrature import exact_irradiance, project_sh
from lightkiln.envmap.sphere import ALBEDO, REFLECTANCE, ROUGHNESS, cook_torrance
from lightkiln.formats.images import read_image
from lightkiln.formats.weights import read_weights
from lightkiln.maths import sh
from lightkiln.maths.measures import relative_l1
from lightkiln.maths.vectors import fibonacci_sphere, random_directions

STAGE = Path(__file__).parents[2] / "stages" / "envmap.py"
AXES = np.vstack([np.eye(3), -np.eye(3)])
NORMALS = random_directions(np.random.default_rng(5), 200)


def texel_by_texel(sky, normals):
    height, width = sky.shape[:2]
    theta = np.pi * (np.arange(height)[:, None] + 0.5) / height
    phi = 2 * np.pi * ((np.arange(width) + 0.5) / width - 0.5)
    looks = [np.sin(theta) * np.sin(phi), np.cos(theta) + 0 * phi, -np.sin(theta) * np.cos(phi)]
    flux = sky * (np.sin(theta) * 2 * np.pi**2 / (height * width))[..., None]
    directions, flux = np.reshape(looks, (3, -1)), flux.reshape(-1, 3)
    return np.array([np.maximum(normal @ directions, 0) @ flux for normal in normals])


def sunny_sky():
    sky = np.full((32, 64, 3), 0.05, np.float32)
    sky[:16] = 0.2, 0.3, 0.6
    sky[11, 40] = 900, 700, 400
    return sky


def write_exr(path, sky):
    OpenEXR.File({}, {"RGB": np.ascontiguousarray(sky, np.float32)}).write(str(path))
    return path


@pytest.mark.parametrize("shape", [(1, 1), (3, 5), (200, 400)])
def test_an_even_sky_gives_pi(shape):
    light = exact_irradiance(np.ones((*shape, 3)), np.vstack([AXES, NORMALS]))
    assert light == pytest.approx(np.full_like(light, np.pi), rel=2e-4)


@settings(max_examples=5)
@given(height=st.integers(128, 140), width=st.integers(256, 300), seed=st.integers(0, 99))
def test_running_sums_equal_the_sum_over_texels(height, width, seed):
    sky = np.random.default_rng(seed).random((height, width, 3)) ** 40
    normals = np.vstack([AXES, NORMALS[:20]])
    assert exact_irradiance(sky, normals) == pytest.approx(texel_by_texel(sky, normals), rel=1e-4)


def test_the_path_tracer_and_sh_agree_with_the_sums():
    sky = sunny_sky()
    exact = exact_irradiance(sky, NORMALS)
    assert relative_l1(sampled_irradiance(sky, NORMALS, 512, 0), exact) < 0.01
    assert 0.02 < relative_l1(sh.irradiance(project_sh(sky), NORMALS), exact) < 0.12


def test_cook_torrance_has_its_closed_form_head_on_and_makes_no_energy():
    up = np.array([0.0, 1, 0])
    peak = REFLECTANCE / (4 * np.pi * ROUGHNESS**4) + (1 - REFLECTANCE) * ALBEDO / np.pi
    assert cook_torrance(up, up, up) == pytest.approx(peak)
    reflected = 4 * np.pi * cook_torrance(up, up, fibonacci_sphere(20_000)).mean()
    assert reflected == pytest.approx(REFLECTANCE + (1 - REFLECTANCE) * ALBEDO, abs=0.005)


@pytest.mark.parametrize("name", ["sunrise.exr", "sunset.hdr"])
def test_real_maps_are_learnt_within_two_percent_and_better_than_sh(cli, shared, tmp_path, name):
    path = shared / "envmaps" / name
    assert cli("envmap", path, "-o", tmp_path / "sky.bin").returncode == 0
    sky, normals = read_map(path), NORMALS[:100]
    exact = texel_by_texel(sky, normals)
    error = relative_l1(network_irradiance(read_weights(tmp_path / "sky.bin"), normals), exact)
    assert error < min(0.02, relative_l1(sh.irradiance(project_sh(sky), normals), exact))


@pytest.mark.parametrize(("labels", "scale"), [("exact", 1e5), ("monte-carlo", 1e-4)])
def test_the_weight_file_and_onnx_hold_one_network(cli, tmp_path, labels, scale):
    sky, file, onnx = sunny_sky() * scale, tmp_path / "sky.bin", tmp_path / "sky.onnx"
    source = write_exr(tmp_path / "sky.exr", sky)
    result = cli("envmap", source, "-o", file, "--onnx", onnx, "--labels", labels)
    assert (result.returncode, result.stdout) == (0, "")
    weights = read_weights(file)
    assert weights.architecture.layer_shapes == [(16, 3), (16, 16), (3, 16)]
    learnt = network_irradiance(weights, NORMALS)
    assert relative_l1(learnt, exact_irradiance(sky, NORMALS)) < 0.02
    (exported,) = onnxruntime.InferenceSession(onnx).run(None, {"normal": NORMALS.astype("f4")})
    assert exported == pytest.approx(learnt, rel=1e-4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("black.exr -o old.bin", "black.exr: the map is black"),
        ("absent.hdr -o old.bin", "absent.hdr: no such file"),
        ("black.exr -o black.exr", "is an input too"),
        ("black.exr -o old.bin --onnx old.bin", "different names"),
        ("black.exr -o old.bin --metal old.bin", "different names"),
        ("black.exr -o old.bin --coreml sky.mlmodel", "ends in .mlpackage"),
        ("black.exr -o a.mlpackage/w.bin --coreml a.mlpackage", "would be lost"),
        ("black.exr -o new.bin --pictures old.bin", "is a file, not a folder"),
        ("black.exr -o old.bin --labels guessed", "--labels"),
    ],
)
def test_bad_input_is_one_message(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    write_exr("black.exr", np.zeros((4, 8, 3)))
    Path("old.bin").write_bytes(b"old")
    result = cli("envmap", *arguments.split())
    assert result.returncode == 1 and message in result.stderr and result.stderr.count("\n") == 1
    assert Path("old.bin").read_bytes() == b"old"


def test_the_stage_writes_networks_metrics_and_pictures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["envmap.py", "day"])
    write_exr("sky.exr", sunny_sky())
    Path("params.yaml").write_text("envmap: {day: {path: sky.exr}}")
    runpy.run_path(str(STAGE))

    folder = Path("outputs/envmap/day")
    files = {"weights.bin", "network.onnx", "spheres.png", "training.png", "index.html"}
    assert {path.name for path in folder.iterdir()} == files
    metrics = json.loads(Path("metrics/envmap-day.json").read_text())
    assert metrics["relative_l1"] < 0.02 < metrics["sh_relative_l1"]

    def errors(name, columns):
        lower = read_image(folder / name)[-150:, :, :3]
        return [panel.mean() for panel in np.array_split(lower, columns, axis=1)]

    exact, _, network, harmonics = errors("spheres.png", 4)
    assert exact < network < harmonics
    first, *_, last = errors("training.png", 6)
    assert last < first
