"""The driver against a double for the Editor: success, each failure, timeouts and cancelling."""

import json
import re
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import numpy as np
import psutil
import pytest
from support.made_up import random_weights
from support.mono import PACKAGE
from unity.made_up_project import SCENE, MadeUpProject

from lightkiln.bake.bake import bake
from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import Architecture, TriplaneEncoding
from lightkiln.formats.images import read_image
from lightkiln.formats.weights import write_weights
from lightkiln.render.capture import capture
from lightkiln.settings.bake import BakeSettings
from lightkiln.settings.capture import CaptureSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.setup import open_tracer
from lightkiln.unity.bake import bake_in_unity
from lightkiln.unity.capture import capture_in_unity
from lightkiln.unity.export import export_scene
from lightkiln.unity.job import JOB_VERSION, JobResult
from lightkiln.unity.process import is_alive

LIGHTING = LightingSettings(sky=(2, 1, 1), axes="unity", bounces=3)
PICTURES = CaptureSettings(width=32, height=18, reference_spp=2, exposure=0, debug=["raw"])
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals and locks")


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    game = MadeUpProject(tmp_path_factory.mktemp("export"))
    return open_tracer(export_scene(game.settings(), game.scene, game.root / "out")[0], LIGHTING)


@pytest.fixture
def tasks(game, exported, tmp_path):
    weights, out = [tmp_path / "älter 1.bin", tmp_path / "neuer.bin"], tmp_path / "out"
    for path in weights:
        network = Architecture("surface", TriplaneEncoding(4, 2), 16, 2)
        write_weights(path, random_weights(network, box=exported.scene.box))
    given = game.scene, exported, LIGHTING
    return {
        "export": lambda **s: export_scene(game.settings(**s), game.scene, out),
        "bake": lambda **s: bake_in_unity(game.settings(**s), *given, BakeSettings(samples=50)),
        "capture": lambda **s: capture_in_unity(game.settings(**s), *given, weights, PICTURES, out),
        "embedded": lambda: capture(exported, LIGHTING, weights, PICTURES, tmp_path / "embedded"),
    }


def test_an_export_needs_no_graphics_and_passes_on_warnings(game, tasks, capsys):
    gltf, sky = tasks["export"](graphics_api="vulkan")
    assert gltf.read_bytes()[:4] == b"glTF" and sky.is_file()
    (run, _) = game.runs()
    assert run["job"]["scene"] == SCENE
    assert "-nographics" in run["words"] and "-force-vulkan" not in run["words"]
    assert "Lampe: a light of type Rectangle is left out" in capsys.readouterr().err


@pytest.mark.parametrize("mode", ["surface", "sh"])
def test_a_bake_is_made_at_the_embedded_bakers_points(game, exported, mode):
    settings = BakeSettings(mode=mode, samples=300, spp=2, seed=2**32 - 1)
    unity = game.settings(tracer="dxr", graphics_api="d3d12")
    ours = bake_in_unity(unity, game.scene, exported, LIGHTING, settings)
    embedded = bake(exported, LIGHTING, settings)
    np.testing.assert_array_equal(ours.positions, embedded.positions)
    np.testing.assert_array_equal(ours.normals, embedded.normals)
    np.testing.assert_allclose(ours.values[:, -1], 2 * (5 + ours.positions[:, 0]), rtol=1e-6)
    assert ours.box == embedded.box and (ours.variance == 0.25).all()
    assert ours.provenance.keys() > embedded.provenance.keys()
    assert (ours.provenance["backend"], ours.provenance["spp"]) == ("unity", 2)
    (run, _) = game.runs()
    assert run["job"]["bake"] == {"spp": 2, "bounces": 3, "direct": False, "seed": -1}
    assert "-force-d3d12" in run["words"] and "-nographics" not in run["words"]


def test_a_capture_has_the_embedded_ones_files_and_unitys_pixels(game, tasks, tmp_path):
    ours, embedded = tasks["capture"](), tasks["embedded"]()
    files = [{path.name for path in (tmp_path / name).iterdir()} for name in ("out", "embedded")]
    assert files[0] == files[1]
    assert ours["weights"]["neuer"].keys() == embedded["weights"]["neuer"].keys()
    first, second, alone = (
        read_image(tmp_path / f"out/Eye.{name}.png").astype(int)
        for name in ("älter_1", "neuer", "neuer.indirect")
    )
    assert first.shape[:2] == (18, 32) and first[-1, 0, 0] > first[0, 0, 0] + 100
    assert second[0, 0, 1] > first[0, 0, 1]
    assert np.ptp(alone, axis=(0, 1)).max() == 0 and alone[0, 0, 1] > alone[0, 0, 0]
    camera = game.runs()[0]["job"]["shots"][0]["camera"]
    assert camera["position"] == {"x": -0.5, "y": 1, "z": 3}
    assert camera["verticalDegrees"] == pytest.approx(57.2958)


def test_jobs_and_results_have_the_fields_that_the_csharp_has(game, tasks, harness):
    version, *fields = harness("JobFields").stdout.splitlines()
    assert int(version) == JOB_VERSION
    for task in ("export", "bake", "capture"):
        tasks[task]()

    def leaves(value, path):
        if isinstance(value, dict):
            return {leaf for key in value for leaf in leaves(value[key], f"{path}.{key}")}
        return leaves(value[0], path) if isinstance(value, list) else {path}

    sent = {leaf for run in game.runs() for leaf in leaves(run["job"], "Job")}
    read = {f"JobResult.{name}" for name in ("version", "error", *JobResult.__annotations__)}
    assert sent | read == {field.split()[0] for field in fields}
    entry = (PACKAGE / "Editor/Batch/BatchMode.cs").read_text("utf-8")
    assert all(f"public static void {run['task']}()" in entry for run in game.runs())
    assert re.search(r"namespace Lightkiln.Editor\b.*class BatchMode", entry, re.S)


@pytest.mark.parametrize(
    "task, behaviour, message",
    [
        ("export", "no licence", "no valid licence"),
        ("export", "old licence", "no valid licence"),
        ("export", "open elsewhere", "already open in another Unity Editor"),
        ("export", "compile errors", r"compile errors: Assets/Tür.cs\(3,9\): error CS0115"),
        ("export", "compile errors, exit 0", "compile errors"),
        ("export", "no method", "lacks the lightkiln package"),
        ("export", "crash", "exit code 134 and left no result"),
        ("export", "no result", "exit code 0 and left no result"),
        ("export", "crash on exit", "then ended with exit code 1"),
        ("export", "other version", "another version"),
        ("export", "package error", "no active mesh"),
        ("export", "no outputs", "scene.glb: no such file"),
        ("export", "cut outputs", "scene.glb"),
        ("bake", "no graphics", "no graphics device"),
        ("bake", "broken kernel", "does not run on this GPU"),
        ("bake", "cut outputs", "bake.bin: truncated"),
        ("bake", "not a number", "NaN or infinity at 50 of 50 points"),
        ("capture", "no graphics", "no graphics device"),
        ("capture", "blank", "camera Eye is blank"),
        ("capture", "cut outputs", "not a whole picture"),
    ],
)
def test_each_failure_has_its_message_and_writes_nothing(
    game, tasks, tmp_path, task, behaviour, message
):
    game.behave(behaviour)
    with pytest.raises(LightkilnError, match=message) as raised:
        tasks[task]()
    text = str(raised.value)
    assert str(game.root) in text and "Logs" in text and "\n" not in text
    assert not (tmp_path / "out").exists()


def test_an_earlier_run_neither_excuses_nor_fails_a_later_one(game, tasks):
    before = tasks["export"]()[0].read_bytes()
    for behaviour in ("no result", "compile errors"):
        game.behave(behaviour)
        with pytest.raises(LightkilnError):
            tasks["export"]()
    game.behave("licence retried")
    assert tasks["export"]()[0].read_bytes() == before


def test_what_cannot_work_is_refused_before_unity_starts(game, tasks, tmp_path):
    with pytest.raises(LightkilnError, match=r"no Unity Editor was found at .*unity\.editor"):
        tasks["export"](editor=str(tmp_path / "nowhere"))
    with pytest.raises(LightkilnError, match="could not be run"):
        tasks["export"](editor=str(game.scene))
    game.write("Packages/manifest.json", json.dumps({"dependencies": {}}))
    with pytest.raises(LightkilnError, match="lightkiln install-unity"):
        tasks["export"]()
    assert not (game.root / "runs.jsonl").exists()


@posix_only
@pytest.mark.parametrize("kind", ["flock", "lockf"])
def test_a_held_lock_means_open_but_a_leftover_file_does_not(game, tasks, kind):
    path = game.write("Temp/UnityLockfile", "")
    hold = (
        f"import fcntl, sys; f = open(sys.argv[1], 'w'); fcntl.{kind}(f, fcntl.LOCK_EX); input('!')"
    )
    command = [sys.executable, "-S", "-c", hold, path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as editor:
        editor.stdout.read(1)
        with pytest.raises(LightkilnError, match="already open"):
            tasks["export"]()
        editor.communicate(b"\n")
    assert tasks["export"]()[0].is_file()


def test_jobs_for_one_project_take_turns(game, tasks, capsys):
    game.behave("slow")
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda _: tasks["export"](), range(2)))
    assert [run["event"] for run in game.runs()] == ["start", "end", "start", "end"]
    assert "waiting for another lightkiln job" in capsys.readouterr().err


def survivors(game):
    alive = []
    for pid in (game.root / "pids").read_text().split():
        with suppress(psutil.NoSuchProcess):
            alive += filter(is_alive, [psutil.Process(int(pid))])
    return alive


def test_progress_arrives_as_unity_runs_and_a_timeout_ends_its_tree(game, tasks, monkeypatch):
    advances = []

    @contextmanager
    def recorded(label, total):
        yield advances.append

    monkeypatch.setattr("lightkiln.unity.job.progress", recorded)
    monkeypatch.setattr("lightkiln.unity.process._GRACE_SECONDS", 0.5)
    game.behave("deaf")
    with pytest.raises(LightkilnError, match=r"stopped after 2.5 seconds \(unity.timeout\)"):
        tasks["export"](timeout=2.5)
    assert advances == [40] and not survivors(game)


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_cancelling_ends_the_editors_tree(game, number):
    game.behave("hang")
    # A background job inherits an ignored SIGINT; PyTorch would only slow the report down.
    prelude = "import signal, sys; signal.signal(2, signal.default_int_handler)"
    prelude += "; sys.modules['torch'] = None"
    program = [sys.executable, "-c", f"{prelude}; from lightkiln.cli import main; main()"]
    command = [*program, "doctor", game.root, "--self-test", "--editor", game.editor]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as driver:
        while not (game.root / "pids").exists() and driver.poll() is None:
            time.sleep(0.05)
        driver.send_signal(number)
        assert b"Traceback" not in driver.communicate()[1]
    assert driver.returncode == 128 + number and not survivors(game)
