"""Baker.cs driving the shipped compute kernel, against the embedded tracer."""

import subprocess
from dataclasses import replace

import numpy as np
import pytest
from support.hlsl import SHADERS, Buffer, has_compiler, kernel
from support.rooms import grey, room, scene_of
from unity.shader_inputs import read_inputs
from unity.unity_scenes import write_for_csharp, yard

from lightkiln.bake.even import AreaSampler
from lightkiln.bake.plan import plan_points
from lightkiln.formats.bake_binary import read_bake_binary, write_bake_binary
from lightkiln.formats.samples import Samples
from lightkiln.settings.bake import BakeSettings
from lightkiln.trace.tracer import Tracer


@pytest.fixture
def on_the_kernel(require, harness_program, tmp_path):
    """Run a harness command, tracing each slice that it asks for. Returns the slices' rows."""
    require(has_compiler(), "g++")

    def run(command, *arguments):
        words = ["mono", harness_program, command, tmp_path, *map(str, arguments)]
        slices = []
        with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as csharp:
            for line in csharp.stdout:
                slices.append(int(line))
                sums = Buffer(np.zeros((slices[-1], 16), np.float32))
                trace = kernel(SHADERS / "BakeCompute.compute", "Bake")
                trace(slices[-1], _Sums=sums, **read_inputs(tmp_path))
                sums.read().tofile(tmp_path / "sums")
                csharp.stdin.write(b"\n")
                csharp.stdin.flush()
        assert csharp.returncode == 0
        return slices

    return run


@pytest.fixture
def bake(on_the_kernel, tmp_path):
    def run(scene, sky, positions, normals, spp, bounces, direct=False):
        unlit = np.zeros((len(positions), 12 if normals is None else 3))
        path = tmp_path / "points.bin"
        write_bake_binary(path, Samples(positions, normals, unlit, scene.box))
        text = write_for_csharp(tmp_path / "scene.txt", scene, sky)
        slices = on_the_kernel("Bake", text, path, spp, bounces, direct)
        variance = np.fromfile(tmp_path / "points.bin.variance", np.float32)
        return read_bake_binary(path).values, variance, slices

    return run


def only(source):
    scene, sky = yard()
    if source == "everything":
        return scene, sky
    dark = tuple(replace(material, emission=(0, 0, 0)) for material in scene.materials)
    lights = tuple(light for light in scene.lights if light.kind == source)
    materials = scene.materials if source == "emitter" else dark
    return replace(scene, lights=lights, materials=materials), sky if source == "sky" else None


CASES = [(source, "surface", 3, False) for source in ("directional", "point", "spot", "emitter")]
CASES += [("sky", "sh", 0, False), ("everything", "surface", 8, False)]
CASES += [("everything", "sh", 8, False), ("everything", "sh", 1, True)]
CASES += [("everything", "surface", 1, True), ("everything", "volume", 8, False)]


@pytest.mark.parametrize("source, mode, bounces, direct", CASES)
def test_it_matches_the_embedded_tracer_within_noise(bake, source, mode, bounces, direct):
    scene, sky = only(source)
    tracer, rng, spp = Tracer(scene, sky), np.random.default_rng(0), 1024
    options = {"spp": 8 * spp, "bounces": bounces, "direct": direct}
    if mode == "surface":
        positions, normals = AreaSampler(tracer, scene.box, rng).fronts(48)
        truth = tracer.irradiance(positions, normals, **options)
    elif mode == "volume":
        points = plan_points(tracer, BakeSettings(mode=mode, samples=48))
        positions, normals = points.positions, points.normals
        truth = tracer.irradiance(positions, normals, **options)
    else:
        positions, normals = rng.uniform((-1.9, 0.95, -2), (2, 1.4, 2.4), (48, 3)), None
        truth = tracer.radiance_sh(positions, **options)
    values, variance, _ = bake(scene, sky, positions, normals, spp, bounces, direct)

    expected = truth.values.reshape(values.shape)
    step = 4 if mode == "sh" else 1
    noise = np.sqrt(variance + truth.variance) + 1e-3 * np.abs(expected).mean()
    sigmas = (values - expected)[:, ::step].mean(axis=1) / noise
    error = np.abs(values - expected).sum() / np.abs(expected).sum()
    energy = values[:, ::step].sum() / expected[:, ::step].sum()
    print(f"relative L1 {error:.2%}, energy {energy:.4f}, worst {np.abs(sigmas).max():.1f} sigma")
    assert np.abs(sigmas).max() < 4
    assert abs(sigmas.mean()) < 3 / np.sqrt(len(sigmas))
    assert error < (0.04 if source == "everything" else 0.1)
    if not direct:
        assert variance.sum() / 8 == pytest.approx(truth.variance.sum(), rel=0.5)


def test_a_glowing_room_far_from_the_origin_gives_the_geometric_series(bake):
    scene = scene_of((room((300, 20, -90), (303, 22, -88)), grey(0.5, glow=1.0)))
    points = AreaSampler(Tracer(scene, None), scene.box, np.random.default_rng(0)).fronts(32)
    values, *_ = bake(scene, np.full((1, 1, 3), 1e4), *points, 512, 2)
    assert values.mean() == pytest.approx(np.pi * 1.75, rel=0.01)


def test_slices_start_small_and_do_not_change_the_result(bake):
    scene, sky = yard()
    positions = np.random.default_rng(0).uniform(0, 2, (700, 3))
    whole, _, slices = bake(scene, sky, positions, None, 20, 1)
    assert slices[:2] == [256, 256] and sum(slices) == 2 * 700
    np.testing.assert_array_equal(bake(scene, sky, positions[:300], None, 20, 1)[0], whole[:300])


def test_the_self_tests_closed_form_holds(on_the_kernel):
    assert on_the_kernel("KnownBake") == [2] * 4
