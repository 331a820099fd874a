import hashlib
import re
import shutil
import sys
import time
from types import SimpleNamespace

import psutil
import pyarrow.parquet as pq
import pytest
from support.browser import Browser, find_chromium
from support.project import LIGHTKILN, SMALL_BLOCKS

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


def weight_files(project):
    return {path.name: path.read_bytes() for path in (project.root / "sweeps/test").glob("*.bin")}


def workers_of(pid):
    return [
        child
        for child in psutil.Process(pid).children()
        if "spawn_main" in " ".join(child.cmdline())
    ]


def test_a_sweep_survives_a_killed_worker_and_a_failed_entry_and_is_promoted(
    cli, project, server, scheduler, require
):
    name = "<b>'x'.obj" if sys.platform != "win32" else "x.obj"
    shutil.copy("scenes/two rooms.obj", f"scenes/{name}")
    project.set(sweep={"test": GRID}, scene={"path": f"scenes/{name}"}, train={"steps": 400})
    project.lightkiln("sweep", "test", "--scheduler", scheduler, **server.environment)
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
    assert not re.findall(r"INFO.*(?:distributed\.|Dask).*", output)
    assert "error: 1 of 8 entries failed" in output
    assert weight_files(project) == undisturbed
    assert kept.stat().st_mtime_ns == stamp

    rows = pq.read_table("sweeps/test/results.parquet").to_pylist()
    errors = [row["relative_l1"] for row in rows[:8]]
    assert errors == sorted(errors) and rows[8]["error"]
    own = next(row for row in rows if row["name"] == "params.yaml")
    assert own["md5"] == hashlib.md5(project.read("outputs/weights.bin")).hexdigest()
    rows.remove(own)
    assert f"sweeps/test/{kept.name}" in cli("lineage", kept).stdout
    assert cli("promote", "test", "--entry", rows[0]["name"]).returncode == 0
    project.repro("export")
    assert project.read("outputs/weights.bin") == undisturbed[rows[0]["name"] + ".bin"]

    text, pictures = Browser(require(find_chromium(), "chromium")).evaluate(
        project.root / "sweeps/test/index.html",
        "const text = document.body.textContent;"
        "return [text, [...document.images].filter(i => i.naturalWidth).length]",
    )
    assert name in text and pictures >= 8 and "your own setting" in text


def test_free_space_is_checked_before_any_training(project, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=100 << 20))
    with pytest.raises(LightkilnError, match=r"the sweep needs \d+ MiB, and 100 MiB"):
        Sweep("full").pending()


def test_a_bake_sharded_over_workers_elsewhere_has_the_same_bytes(project, server, scheduler):
    project.set(bake={"samples": 2100, "spp": 512}, scene={"bounces": 1})
    for script in ("stages/bake.py", "flows/sharded_bake.py"):
        project.prepend(script, SMALL_BLOCKS)
    output = project.lightkiln("shard", "--scheduler", scheduler, **server.environment)
    assert "2,100 of 2,100 points were baked" in output
    sharded = project.read("data/bake.parquet")
    assert "resuming" not in project.run("python", "stages/bake.py")
    assert project.read("data/bake.parquet") == sharded
