"""Kills, a full disk, Ctrl-C and a second pipeline, under real DVC."""

import os
import signal
import sys
import time

import pytest
from support.project import SMALL_BLOCKS

from lightkiln.lineage.snapshot import Snapshot
from lightkiln.project.dvc_process import DVC

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")

# Loaded into a stage's Python: it dies with half of its first output written.
DIE_MID_WRITE = """
import os
def fsync(descriptor):
    os.ftruncate(descriptor, os.fstat(descriptor).st_size // 2)
    os._exit(137)
os.fsync = fsync
import runpy, sys
runpy.run_path(sys.argv[1])
"""
# Put before the bake's script: when asked, it waits to be stopped after its first block.
PAUSE = """
import os, time
from lightkiln.bake.checkpoint import BakeCheckpoint
if "PAUSE" in os.environ:
    save = BakeCheckpoint.save
    BakeCheckpoint.save = lambda *block: (save(*block), time.sleep(600))
"""


def outputs(project):
    folders = (project.root / name for name in ("data", "outputs", "metrics", "inputs"))
    files = (path for folder in folders for path in folder.rglob("*") if path.is_file())
    return {path: path.read_bytes() for path in files if path.suffix != ".partial"}


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None, process.stdout.read()
        time.sleep(0.02)


def test_every_stage_killed_mid_write_leaves_no_partial_output(project):
    before = outputs(project)
    (project.root / "inputs/bake.json").unlink()  # Or `check` would have nothing to write.
    for stage in Snapshot(project.root).stages:
        with project.start("python", "-c", DIE_MID_WRITE, f"stages/{stage}.py") as process:
            assert process.wait() == 137, process.stdout.read()
        if stage == "check":
            assert not (project.root / "inputs/bake.json").exists()
            project.git("checkout", "inputs")
        assert outputs(project) == before, stage
    assert project.repro() == set()


@posix
def test_a_full_disk_is_one_error_and_the_last_weights_come_back(project):
    before = project.read("outputs/weights.bin")
    project.edit(
        "dvc.yaml", "cmd: python stages/export.py", "cmd: ulimit -f 8; python stages/export.py"
    )
    output = project.dvc("repro", "export", fails=True)
    assert "error: outputs/weights.bin: cannot be written" in output
    assert "Traceback" not in output
    assert not list((project.root / "outputs").glob("*weights*"))
    project.git("checkout", "dvc.yaml")
    project.dvc("checkout")
    assert project.read("outputs/weights.bin") == before


@posix
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_a_stopped_bake_resumes_and_a_second_pipeline_is_turned_away(project, stop):
    project.set(bake={"samples": 3000, "spp": 384}, scene={"bounces": 1})
    project.prepend("stages/bake.py", SMALL_BLOCKS + PAUSE)
    blocks = project.root / ".lightkiln/checkpoints/bake"
    with project.start(*DVC, "repro", "bake", PAUSE="1") as first:
        wait_for(lambda: list(blocks.glob("*.block")), first)
        if stop == "SIGKILL":
            assert "is busy" in project.dvc("repro", "bake", fails=True)
        os.killpg(first.pid, signal.Signals[stop])
        assert "Traceback" not in first.communicate()[0]
    assert not (project.root / "data/bake.parquet").exists()
    assert "resuming from a checkpoint" in project.dvc("repro", "bake")
    assert not blocks.exists()
    if stop == "SIGKILL":
        resumed = project.read("data/bake.parquet")
        project.run("python", "stages/bake.py")
        assert project.read("data/bake.parquet") == resumed
