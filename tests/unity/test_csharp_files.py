"""The engine-free C# under Mono, exchanging files with Python."""

import io
import json
import struct
import sys

import numpy as np
import pytest
import trimesh
from support.made_up import random_samples, random_weights
from unity.unity_scenes import write_for_csharp, yard

from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import Architecture, FrequencyEncoding, HashEncoding
from lightkiln.formats.bake_binary import write_bake_binary
from lightkiln.formats.hdr import read_hdr
from lightkiln.formats.images import read_image
from lightkiln.formats.weights import read_weights, write_weights
from lightkiln.maths import sh
from lightkiln.maths.colour import srgb_to_linear
from lightkiln.maths.vectors import random_directions, unit
from lightkiln.network.query import query
from lightkiln.scene.load import load_scene
from lightkiln.trace.tracer import Tracer
from lightkiln.unity.raw_image import read_raw_image, write_raw_image

SMALL = Architecture("sh", HashEncoding(2, 64, 2, 2, 8), 16, 2)


@pytest.fixture(scope="module")
def exported(harness, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported") / "Küche 1"
    folder.mkdir()
    harness("Export", write_for_csharp(folder / "yard.txt", *yard()), folder)
    return folder


def test_the_export_gives_the_light_of_the_scene_it_came_from(exported):
    """With one seed the two differ only by rounding, so any slip of axis, side, UV or π shows."""
    scene, sky = yard()
    tracers = Tracer(scene, sky), Tracer(load_scene(exported / "scene.glb", "unity"), sky)
    rng = np.random.default_rng(0)
    origins, directions = rng.uniform(0.2, 2, (2000, 3)) - (1, 0, 1), random_directions(rng, 2000)
    ours, theirs = (tracer.intersect(origins, directions) for tracer in tracers)
    assert ours.backface.any() and ours.emission.any()
    for name in ("distance", "backface", "albedo", "emission"):
        np.testing.assert_allclose(getattr(theirs, name), getattr(ours, name), rtol=1e-3, atol=1e-4)
    ours, theirs = (tracer.direct_irradiance(origins, directions) for tracer in tracers)
    np.testing.assert_allclose(theirs, ours, rtol=1e-3, atol=1e-5)


def test_cast_shadows_off_comes_back(exported):
    materials = load_scene(exported / "scene.glb", "unity").materials
    assert [material.name for material in materials if not material.casts_shadow] == ["block"]


def test_cameras_and_names_come_back(exported):
    scene, loaded = yard()[0], load_scene(exported / "scene.glb", "unity")
    assert {m.name for m in loaded.materials} >= {m.name for m in scene.materials}
    for ours, theirs in zip(scene.cameras, loaded.cameras, strict=True):
        assert (theirs.name, theirs.orthographic_height) == (ours.name, ours.orthographic_height)
        for name in ("position", "forward", "up", "right"):
            np.testing.assert_allclose(getattr(theirs, name), getattr(ours, name), atol=1e-6)
    assert loaded.cameras[0].vertical_fov == pytest.approx(0.9)


def test_another_gltf_reader_sees_x_mirrored_and_faces_outward(exported):
    data = (exported / "scene.glb").read_bytes()
    meshes = trimesh.load_scene(io.BytesIO(data), "glb").geometry.values()
    (block,) = (mesh for mesh in meshes if len(mesh.faces) == 12)
    np.testing.assert_allclose(block.bounds, [(-1.5, -0.1, 0.4), (-0.6, 0.9, 1.1)], atol=1e-6)
    assert block.volume == pytest.approx(0.9 * 1.0 * 0.7)
    document = json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])
    sun = document["extensions"]["KHR_lights_punctual"]["lights"][1]
    assert (sun["type"], sun["intensity"]) == ("directional", pytest.approx(1.2 * np.pi))


def test_pictures_cross_in_every_format(exported):
    sky = yard()[1]
    np.testing.assert_array_equal(read_raw_image(exported / "sky.raw", 8, 4), sky)
    assert (np.abs(read_hdr(exported / "sky.hdr") - sky) <= sky.max(2, keepdims=True) / 128).all()
    shown = srgb_to_linear(read_image(exported / "sky.png")[..., :3] / 255)
    np.testing.assert_allclose(shown, np.minimum(sky, 1), atol=0.004)


def test_a_shrunk_texture_reflects_as_much_light(harness, exported, tmp_path):
    harness("Shrink", exported / "yard.txt", tmp_path / "mean.png")
    large, small = yard()[0].materials[0].base_texture.pixels, read_image(tmp_path / "mean.png")
    means = [srgb_to_linear(pixels[..., :3] / 255).mean(axis=(0, 1)) for pixels in (large, small)]
    np.testing.assert_allclose(*means, atol=0.004)


@pytest.mark.parametrize("mode", ["surface", "sh"])
def test_bake_data_goes_there_and_back_byte_for_byte(harness, mode, tmp_path):
    write_bake_binary(tmp_path / "a.bin", random_samples(mode, 50))
    (tmp_path / "b.bin").write_bytes(b"an earlier file")
    harness("CopyBake", tmp_path / "a.bin", tmp_path / "b.bin")
    assert (tmp_path / "b.bin").read_bytes() == (tmp_path / "a.bin").read_bytes()
    (tmp_path / "a.bin").write_bytes((tmp_path / "b.bin").read_bytes()[:-4])
    refused = harness("CopyBake", tmp_path / "a.bin", tmp_path / "b.bin", check=False)
    assert "a.bin: truncated or not bake data" in refused.stderr


def test_probes_reach_unitys_order_and_scale(harness, tmp_path):
    probes = random_samples("sh", 20)
    probes.values[:] -= np.float32([0, 0.5, 0.5, 0.5] * 3)
    write_bake_binary(tmp_path / "probes.bin", probes)
    rows = np.loadtxt(io.StringIO(harness("Previews", tmp_path / "probes.bin").stdout))
    c0, c1, c2, c3, lit, dominant, constant = rows.reshape(20, 7, 3).transpose(1, 0, 2)
    x, y, z = unit(probes.positions).T[..., None]
    expected = sh.l1_irradiance(probes.values, unit(probes.positions)) / np.pi
    np.testing.assert_allclose(np.maximum(c0 + c1 * y + c2 * z + c3 * x, 0), expected, atol=1e-5)
    np.testing.assert_allclose(lit, expected, atol=1e-5)
    np.testing.assert_allclose(constant, sh.BAND0 * probes.values[:, ::4], atol=1e-6)
    toward_light = unit(probes.values.reshape(20, 3, 4)[..., 1:].sum(axis=1))
    np.testing.assert_allclose(unit(dominant), unit(toward_light + 1), atol=1e-4)


def test_the_sky_from_an_ambient_probe_gives_that_probes_light(harness, tmp_path):
    c = np.random.default_rng(0).uniform(-0.06, 0.06, (9, 3)) + np.eye(9)[:, :1]
    write_raw_image(tmp_path / "probe.raw", c[None])
    harness("AmbientProbe", tmp_path / "probe.raw")
    tracer = Tracer(yard()[0], read_raw_image(tmp_path / "probe.raw", 128, 64))
    normals = random_directions(np.random.default_rng(1), 12)
    x, y, z = normals.T
    unity = np.array([x * 0 + 1, y, z, x, x * y, y * z, 3 * z * z - 1, x * z, x * x - y * y]).T @ c
    light = tracer.irradiance(normals * 1e3, normals, spp=2048, bounces=0).values
    np.testing.assert_allclose(light / np.pi, unity, atol=0.01)


def test_python_reads_the_self_tests_weights_as_csharp_means_them(harness, tmp_path):
    meant = np.array(harness("KnownWeights", tmp_path / "w.bin").stdout.split(), float)
    found = query(read_weights(tmp_path / "w.bin"), np.array([[0.5, -0.25, 0.75]]), np.ones((1, 3)))
    np.testing.assert_allclose(found[0], meant, rtol=1e-6)
    dark = query(
        read_weights(tmp_path / "w.bin.dark"), np.array([[0.5, -0.25, 0.75]]), np.ones((1, 3))
    )
    np.testing.assert_allclose(dark[0], meant * np.exp(-3), rtol=1e-3)


def test_each_kind_of_material_is_lit_as_the_manual_says(harness):
    lit = "ForwardPass, GBufferPass, NormalsPass"
    kinds = {
        f"Opaque, {lit}": "Redraw GBuffer",
        lit: "Probe Probe",
        f"Opaque, {lit}, ReadsLightkiln": "OwnShader GBuffer",
        f"Opaque, {lit}, CannotBeRedrawn": "Probe GBuffer",
        f"Opaque, {lit}, WantsProbe": "Probe GBuffer",
        f"Opaque, {lit}, KeepsUnityLight": "Kept Kept",
        "Opaque, ForwardOnlyPass, NormalsOnlyPass, ReadsLightkiln": "OwnShader OwnShader",
        "Opaque, ForwardOnlyPass, GBufferPass, NormalsOnlyPass": "Redraw Redraw",
        "Opaque, ForwardOnlyPass, NormalsPass": "Redraw Probe",
        "Opaque, GBufferPass, NormalsOnlyPass": "Probe Probe",
        "Opaque, ForwardOnlyPass": "Probe Probe",
        "Opaque, Unlit, KeepsUnityLight": "Unlit Unlit",
    }
    assert harness("Routes", *kinds).stdout.splitlines() == list(kinds.values())


def test_bad_weight_files_are_refused_with_their_name_and_cause(harness, tmp_path):
    write_weights(tmp_path / "good", random_weights(SMALL))
    good = (tmp_path / "good").read_bytes()
    write_weights(
        tmp_path / "wide", random_weights(Architecture("sh", FrequencyEncoding(1, True), 256, 2))
    )
    cases = {
        "too short": good[:40],
        "truncated": good[:-2],
        "describes no network": b"\x07" + good[1:],
        "header needs": good[:4] + struct.pack("<3I", 64, 2**32 - 1, 2**32 - 1) + good[16:],
        "box is empty": good[:44] + good[32:44] + good[56:],
        "NaN or infinity": good[:-2] + b"\x00\x7e",
        "Git LFS pointer": b"version https://git-lfs.github.com/spec/v1\n",
        "hidden width is 256": (tmp_path / "wide").read_bytes(),
    }
    paths = [tmp_path / f"é {index}.bytes" for index in range(len(cases))]
    for path, data in zip(paths, cases.values(), strict=True):
        path.write_bytes(data)
    lines = harness("Weights", *paths).stdout.splitlines()
    for path, cause, line in zip(paths, cases, lines, strict=True):
        assert line.startswith(f"{path}: ") and cause in line


def test_both_readers_accept_the_same_damaged_headers(harness, tmp_path):
    write_weights(tmp_path / "good", random_weights(SMALL))
    rng, paths, accepted = np.random.default_rng(0), [], []
    for index in range(200):
        data = bytearray((tmp_path / "good").read_bytes())
        data[rng.integers(56)] = rng.choice([0, 1, 2, 127, 128, 255, rng.integers(256)])
        paths.append(tmp_path / str(index))
        paths[-1].write_bytes(data)
        try:
            accepted.append(bool(read_weights(paths[-1])))
        except LightkilnError:
            accepted.append(False)
    lines = harness("Weights", *paths).stdout.splitlines()
    assert [line.startswith("16 Hash") for line in lines] == accepted
    assert 20 < sum(accepted) < 180


def test_arguments_reach_a_started_program_unchanged(harness):
    words = ["a b", "", 'say "x"', "Ünï", "$HOME;`x`", "it's"]
    echo = "import json, sys; print(json.dumps(sys.argv[1:]))"
    assert json.loads(harness("Launch", sys.executable, "-c", echo, *words).stdout) == words


def test_the_editmode_tests_that_need_no_engine_pass(harness):
    assert len(harness("EditModeTests").stdout.split()) == 7
