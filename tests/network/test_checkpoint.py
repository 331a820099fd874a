import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from support.networks import smooth_light

from lightkiln.formats.model_file import write_model
from lightkiln.network import checkpoint as checkpoints
from lightkiln.network.train import train
from lightkiln.settings.train import TrainSettings

SAMPLES, HELD_OUT = smooth_light("sh", 2000, noise=1), smooth_light("sh", 300, noise=1, seed=1)
SETTINGS = TrainSettings(max_mb=0.02, steps=12, backend="fused")


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoints.Checkpoint, "is_due", True)
    return tmp_path / "state" / "train.checkpoint"


def interrupt(path, settings=SETTINGS, at=7):
    def stop(step, _):
        if step >= at:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        train(SAMPLES, HELD_OUT, settings, checkpoint=path, on_progress=stop)
    assert path.exists()


def outcome(folder, samples=SAMPLES, held_out=HELD_OUT, settings=SETTINGS, checkpoint=None):
    result = train(samples, held_out, settings, checkpoint=checkpoint)
    write_model(folder / "model.npz", result.weights)
    return (folder / "model.npz").read_bytes(), result.history


@pytest.mark.parametrize("backend", ["fused", "torch"])
def test_a_resumed_run_ends_the_same(path, tmp_path, capsys, backend):
    settings = SETTINGS.model_copy(update={"backend": backend})
    interrupt(path, settings)
    resumed = outcome(tmp_path, settings=settings, checkpoint=path)
    assert "resuming from a checkpoint at step 6" in capsys.readouterr().err
    assert resumed == outcome(tmp_path, settings=settings)
    assert not list(path.parent.iterdir())


@pytest.mark.parametrize(
    "change",
    [
        {"samples": replace(SAMPLES, values=SAMPLES.values[::-1])},
        {"samples": replace(SAMPLES, provenance={"jitter_copies": 3})},
        {"held_out": None},
        {"settings": SETTINGS.model_copy(update={"lr_network": 0.002})},
        {"settings": SETTINGS.model_copy(update={"max_mb": 0.03})},
        {},
    ],
    ids=["values", "jitter", "validation", "rate", "architecture", "code"],
)
def test_a_checkpoint_of_another_run_is_not_used(path, tmp_path, capsys, monkeypatch, change):
    interrupt(path)
    if not change:
        sources = [*checkpoints._sources(), Path(__file__)]
        monkeypatch.setattr(checkpoints, "_sources", lambda: sources)
    assert outcome(tmp_path, checkpoint=path, **change) == outcome(tmp_path, **change)
    assert "resuming" not in capsys.readouterr().err


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-100], lambda data: data[:9000] + b"flaw" + data[9004:]],
    ids=["empty", "cut", "changed"],
)
def test_a_damaged_checkpoint_is_ignored(path, tmp_path, capsys, damage):
    interrupt(path)
    path.write_bytes(damage(path.read_bytes()))
    assert outcome(tmp_path, checkpoint=path) == outcome(tmp_path)
    assert "damaged" in capsys.readouterr().err


def test_a_killed_process_resumes_and_never_loaded_pytorch(tmp_path, capsys):
    path, settings = tmp_path / "train.checkpoint", SETTINGS.model_copy(update={"steps": 3000})
    script = f"""
import sys, time
from pathlib import Path
from support.networks import smooth_light
from lightkiln.network import checkpoint, train
from lightkiln.settings.train import TrainSettings

def pause(step, weights):
    assert "torch" not in sys.modules
    checkpoint.Checkpoint.is_due = step >= 500
    if step > 500:
        print("saved", flush=True)
        time.sleep(600)

checkpoint.Checkpoint.is_due = False
samples = smooth_light("sh", 2000, noise=1), smooth_light("sh", 300, noise=1, seed=1)
train.train(*samples, {settings!r}, checkpoint=Path(sys.argv[1]), on_progress=pause)
"""
    command, tests = [sys.executable, "-c", script, path], Path(__file__).parents[1]
    with subprocess.Popen(command, cwd=tests, stdout=subprocess.PIPE, text=True) as child:
        line = child.stdout.readline()
        child.kill()
    assert line == "saved\n"
    resumed = outcome(tmp_path, settings=settings, checkpoint=path)
    assert "resuming" in capsys.readouterr().err
    assert resumed == outcome(tmp_path, settings=settings)
