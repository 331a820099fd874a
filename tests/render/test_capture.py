import json
from dataclasses import replace

import numpy as np
import pytest
from support.browser import Browser, find_chromium
from support.rooms import floor, grey, scene_of, solid, two_rooms, uniform_sky, write_obj

from lightkiln.formats.architecture import Architecture, FrequencyEncoding
from lightkiln.formats.images import read_image
from lightkiln.formats.weights import Weights, write_weights
from lightkiln.maths.box import Box
from lightkiln.maths.sh import BAND0
from lightkiln.render.capture import capture
from lightkiln.render.compare import compare
from lightkiln.render.reference import render_references
from lightkiln.render.tonemap import tonemap
from lightkiln.scene.model import Camera, Light
from lightkiln.settings.capture import CaptureSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.tracer import Tracer

DOWN = Camera("down", (0, 2, 0), (0, -1, 0), (0, 0, -1), (1, 0, 0))
SMALL = CaptureSettings(width=32, antialias=2, reference_spp=8)
LIGHTING = LightingSettings()
FIELD = Box.of((-9, -0.1, -9), (9, 0.1, 9))


def write_constant(path, irradiance, mode="surface", box=FIELD, upward=0.0):
    """A network that gives one value everywhere; `upward` is the Y coefficient of SH."""
    architecture = Architecture(mode, FrequencyEncoding(1, True), 32, 2)
    layers = [(np.zeros(shape), np.zeros(shape[0])) for shape in architecture.layer_shapes]
    sh_row = [irradiance / (np.pi * BAND0), 0, upward, 0] * 3
    layers[-1][1][:] = np.log(irradiance) if mode == "surface" else sh_row
    write_weights(path, Weights(architecture, box, np.zeros(0), tuple(layers)))
    return path


def field(*cameras):
    """Irradiance is π from the sky and 2 from the sun."""
    sun = Light("directional", (2, 2, 2))
    scene = scene_of((floor(9), grey(0.5)), lights=(sun,), cameras=cameras or (DOWN,))
    return Tracer(scene, uniform_sky(1, 1, 1))


def lamplit():
    camera = Camera("in", (-2, 1, 1.5), (0, 0, -1), (0, 1, 0), (1, 0, 0))
    return Tracer(two_rooms(cameras=(camera,)))


def pixels(path):
    return read_image(path)[..., :3]


@pytest.mark.parametrize("mode", ["surface", "sh"])
@pytest.mark.parametrize("direct", [False, True])
def test_an_exact_network_gives_the_closed_form(tmp_path, capsys, mode, direct):
    baked = np.pi + 2 * direct
    weights = write_constant(tmp_path / "w.bin", baked, mode)
    settings = SMALL.model_copy(update={"exposure": -1.0, "reference_spp": 64})
    scores = capture(field(), LightingSettings(direct=direct), [weights], settings, tmp_path)
    for name, irradiance in [("w", np.pi + 2), ("reference", np.pi + 2), ("w.indirect", baked)]:
        expected = tonemap(np.full((18, 32, 3), 0.5 * irradiance / np.pi), -1)
        np.testing.assert_allclose(pixels(tmp_path / f"down.{name}.png"), expected, atol=1)
    assert scores["weights"]["w"]["energy_ratio"] == pytest.approx(1, abs=0.005)
    assert scores["weights"]["w"]["psnr"] > 48
    assert json.loads((tmp_path / "scores.json").read_text()) == scores
    assert "warning" not in capsys.readouterr().err


def test_frames_from_another_renderer_are_scored_in_place_of_ours(tmp_path):
    def frames(shot, name):
        shape = (shot.height, shot.width, 3)
        return np.full(shape, 0.5 + 1 / np.pi), np.full(shape, 0.5)

    wrong = write_constant(tmp_path / "w.bin", 100)
    score = capture(field(), LIGHTING, [wrong], SMALL, tmp_path, frames=frames)["weights"]["w"]
    assert score["psnr"] > 45
    assert score["energy_ratio"] == pytest.approx(1, abs=0.01)


def test_a_folder_is_ranked_at_one_exposure_and_names_stay_text(tmp_path, capsys, require):
    for name, factor in [("right", 1), ("dim", 0.8), ("reference", 0.9), ("bright", 2)]:
        write_constant(tmp_path / "in" / f"{name}.bin", factor * np.pi)
    (tmp_path / "in/bake.bin").write_bytes(b"\xff" * 68)
    tracer, out = (
        field(replace(DOWN, name='<b>"x"</b>'), replace(DOWN, name="B x B")),
        tmp_path / "o",
    )
    scores = capture(tracer, LIGHTING, [tmp_path / "in"], SMALL, out)

    ranked = sorted(scores["weights"], key=lambda name: scores["weights"][name]["flip"])
    assert ranked == ["right", "reference-2", "dim", "bright"]
    assert list(scores["cameras"]) == ["b_x_b", "B_x_B-2"]
    assert pixels(out / "b_x_b.bright.png").min() > pixels(out / "b_x_b.right.png").max()
    messages = capsys.readouterr().err
    assert "bake.bin: not a weight file" in messages
    assert "bright.bin: gives 2 times the reference's light" in messages
    script = """return [document.querySelectorAll("h2")[1].textContent,
        [...document.querySelectorAll("main img")].slice(3).map((image) => image.naturalWidth)]"""
    browser = Browser(require(find_chromium(), "chromium"))
    assert browser.evaluate(out / "index.html", script) == ['<b>"x"</b>', [32] * 32]


def test_the_reported_noise_is_the_distance_from_a_converged_picture(tmp_path):
    tracer, weights = lamplit(), [write_constant(tmp_path / "w.bin", 1)]

    def reference(spp):
        settings = CaptureSettings(width=32, antialias=1, reference_spp=spp, reference_blur=0)
        scores = capture(tracer, LightingSettings(bounces=1), weights, settings, tmp_path)
        return pixels(tmp_path / "in.reference.png"), scores["reference_noise"]

    (noisy, reported), (converged, _) = reference(16), reference(512)
    actual = compare(converged, noisy)
    assert reported["psnr"] == pytest.approx(actual.psnr, abs=1)
    assert reported["flip"] == pytest.approx(actual.flip, rel=0.2)


def test_stored_references_give_the_same_scores_and_stale_ones_are_not_used(tmp_path, capsys):
    tracer, weights, stored = lamplit(), [write_constant(tmp_path / "w.bin", 1)], tmp_path / "r"
    settings = CaptureSettings(width=32, antialias=1, reference_spp=2, exposure=0)

    def scores(tracer, lighting, references):
        result = capture(tracer, lighting, weights, settings, tmp_path / "out", references)
        return result, "is being traced" in capsys.readouterr().err

    render_references(tracer, LIGHTING, settings, stored)
    fresh, _ = scores(tracer, LIGHTING, None)
    assert scores(tracer, LIGHTING, stored) == (fresh, False)
    assert scores(tracer, LightingSettings(bounces=1), stored)[1]
    assert scores(tracer.relit(sky=uniform_sky(1, 1, 1)), LIGHTING, stored)[1]
    whole = (stored / "in.npz").read_bytes()
    render_references(tracer, LIGHTING, settings, stored)
    assert (stored / "in.npz").read_bytes() == whole
    for damaged in (b"", b"text", whole[:-200], whole[:2000] + b"\x55" * 8 + whole[2008:]):
        (stored / "in.npz").write_bytes(damaged)
        assert scores(tracer, LIGHTING, stored) == (fresh, True)


@pytest.mark.parametrize("mode", ["surface", "sh"])
def test_debug_views(tmp_path, mode):
    weights = write_constant(tmp_path / "w.bin", 1, mode, upward=-5)
    slanted = Camera("c", (0, 2, 0), (0, -0.8, -0.6), (0, 0.6, -0.8), (1, 0, 0))
    skyward = Camera("sky", (0, 2, 0), (0, 1, 0), (0, 0, 1), (1, 0, 0))
    debug = ["depth", "raw", "hidden", "unclamped", "position"]
    settings = SMALL.model_copy(update={"debug": debug})
    capture(field(slanted, skyward), LIGHTING, [weights], settings, tmp_path)
    assert (np.diff(pixels(tmp_path / "c.depth.png")[:, 16, 0].astype(int)) > 0).all()
    middle = pixels(tmp_path / "c.w.position.png")[8:10, 15:17].mean(axis=(0, 1))
    np.testing.assert_allclose(middle, 255 * np.array([0.5, 0.5, 7.5 / 18]), atol=1.5)
    assert (pixels(tmp_path / "c.w.unclamped.png") == (255, 0, 255)).all() == (mode == "sh")
    for kind in ("raw", "hidden"):
        assert (pixels(tmp_path / f"c.w.{kind}.png") == 128).all()
        assert not pixels(tmp_path / f"sky.w.{kind}.png").any()


@pytest.fixture
def render(cli, tmp_path):
    scene = write_obj(tmp_path / "s.obj", scene_of((solid((1, 0, 0), (3, 1, 1)), grey(0.5))))
    write_constant(tmp_path / "w.bin", np.pi, box=Box.of((1, 0, 0), (3, 1, 1)))
    return lambda *more, out="out": cli("render", scene, *more, "-o", tmp_path / out, "--width", 32)


def test_the_command_prints_scores_and_takes_one_camera(render, tmp_path):
    result = render(tmp_path / "w.bin", "--sky", "1,1,1", "--camera", "back")
    assert result.returncode == 0 and "warning" not in result.stderr
    camera, name, flip, _, energy = result.stdout.splitlines()[1].split()
    assert (camera, name) == ("back", "w")
    assert float(flip) < 0.03 and float(energy) == pytest.approx(1, abs=0.01)
    kinds = ["reference", "w.compare", "w.error", "w.indirect", "w"]
    assert sorted(p.name for p in tmp_path.glob("out/*.png")) == [f"back.{k}.png" for k in kinds]


def test_with_no_light_there_is_advice_and_still_a_picture(render, tmp_path):
    result = render(tmp_path / "w.bin")
    assert result.returncode == 0 and "--sky" in result.stderr
    assert 90 < pixels(tmp_path / "out/front.w.png").max() < 160
    assert not list(tmp_path.glob("out/*reference*"))


@pytest.mark.parametrize(
    ("corners", "advice"),
    [([(-3, 0, 0), (-1, 1, 1)], "mirrored in X"), ([(0, 0, 0), (300, 99, 99)], "another scene")],
)
def test_weights_that_do_not_fit_are_warned_of(render, tmp_path, corners, advice):
    other = write_constant(tmp_path / "other.bin", np.pi, box=Box.of(*corners))
    assert advice in render(other, "--sky", "1,1,1").stderr


def test_bad_input_is_refused_before_anything_is_written(render, tmp_path):
    good = tmp_path / "w.bin"
    (tmp_path / "empty").mkdir()
    (tmp_path / "cut").mkdir()
    (tmp_path / "cut/w.bin").write_bytes(good.read_bytes()[:-2])
    for result, cause in [
        (render(good, tmp_path / "missing.bin"), "missing.bin: no such file"),
        (render(good, tmp_path / "empty"), "empty: holds no"),
        (render(good, tmp_path / "cut"), "w.bin: truncated"),
        (render(good, "--camera", "side"), "choose from front, back"),
        (render(good, "--debug", "normals"), "--debug"),
        (render(good, out="w.bin"), "is a file, not a folder"),
    ]:
        assert result.returncode == 1 and cause in result.stderr
    assert not (tmp_path / "out").exists()
