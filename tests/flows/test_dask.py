import shutil
import sys
import time
from types import SimpleNamespace

import psutil
import pyarrow.parquet as pq
import pytest
from support.browser import Browser, find_chromium
from support.project import LIGHTKILN, Project

from lightkiln.errors import LightkilnError
from lightkiln.sweep.sweep import Sweep

GRID = [
    {
        "encoding": "hash",
        "n_levels": 4,
        "max_resolution": 64,
        "log2_hashmap_size": [8, 10],
        "seed": [0, 1, 2],
    },
    {"encoding": "frequency", "n_frequencies": 2, "hidden_dim": 32},
]
CLUSTER = """
import time, distributed
if __name__ == "__main__":
    quiet = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1",
        dashboard_address=None, scheduler_kwargs=quiet
    ) as cluster:
        print("at", cluster.scheduler_address, flush=True)
        time.sleep(900)
"""


def weight_files(project):
    return {path.name: path.read_bytes() for path in (project.root / "sweeps/test").glob("*.bin")}


def workers_of(pid):
    return [
        child
        for child in psutil.Process(pid).children()
        if "spawn_main" in " ".join(child.cmdline())
    ]


def test_a_sweep_survives_a_killed_worker_and_a_failed_entry_and_is_promoted(
    cli, project, server, require, tmp_path
):
    name = "<b>'x'.obj" if sys.platform != "win32" else "x.obj"
    shutil.copy("scenes/two rooms.obj", f"scenes/{name}")
    project.set(sweep={"test": GRID}, scene={"path": f"scenes/{name}"}, train={"steps": 400})
    project.lightkiln("sweep", "test", **server.environment)
    undisturbed = weight_files(project)
    assert len(undisturbed) == 7
    assert "frequency-n_frequencies=2-hidden_dim=32.bin" in undisturbed

    kept, *lost = sorted((project.root / "sweeps/test").glob("*.bin"))
    stamp = kept.stat().st_mtime_ns
    for path in lost:
        path.unlink()
    project.set(sweep={"test": [*GRID, {"lr_network": 1e30}]})
    with project.start(*LIGHTKILN, "sweep", "test", **server.environment) as sweep:
        while len(weight_files(project)) < 2:
            assert sweep.poll() is None, sweep.stdout.read()
            time.sleep(0.01)
        workers = workers_of(sweep.pid)
        assert len(workers) == 2
        workers[0].kill()
        assert len(weight_files(project)) < 7
        output = sweep.communicate(timeout=600)[0]
    assert "error: 1 of 8 entries failed" in output
    assert weight_files(project) == undisturbed
    assert kept.stat().st_mtime_ns == stamp

    rows = pq.read_table("sweeps/test/results.parquet").to_pylist()
    errors = [row["relative_l1"] for row in rows[:7]]
    assert errors == sorted(errors) and rows[7]["error"]
    assert f"sweeps/test/{kept.name}" in cli("lineage", kept).stdout
    assert cli("promote", "test").returncode == 0
    project.repro("export")
    assert project.read("outputs/weights.bin") == undisturbed[rows[0]["name"] + ".bin"]

    text, pictures = Browser(require(find_chromium(), "chromium")).evaluate(
        project.root / "sweeps/test/index.html",
        "const text = document.body.textContent;"
        "return [text, [...document.images].filter(i => i.naturalWidth).length]",
    )
    assert name in text and pictures >= 7


def test_free_space_is_checked_before_any_training(project, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=100 << 20))
    with pytest.raises(LightkilnError, match=r"the sweep needs \d+ MiB, and 100 MiB"):
        Sweep("full").pending()


def test_a_bake_sharded_over_workers_elsewhere_has_the_same_bytes(project, server, tmp_path):
    project.set(bake={"samples": 2100, "spp": 4096}, scene={"bounces": 0})
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere/cluster.py").write_text(CLUSTER)
    with Project(tmp_path / "elsewhere").start(
        sys.executable, "cluster.py", **server.environment
    ) as cluster:
        try:
            address = next(line.split()[1] for line in cluster.stdout if line.startswith("at "))
            output = project.lightkiln("shard", "--scheduler", address, **server.environment)
        finally:
            for process in (*psutil.Process(cluster.pid).children(recursive=True), cluster):
                process.kill()
    assert "2,100 of 2,100 points are done" in output
    sharded = project.read("data/bake.parquet")
    assert "resuming" not in project.run("python", "stages/bake.py")
    assert project.read("data/bake.parquet") == sharded
