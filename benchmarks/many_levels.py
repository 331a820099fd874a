"""A project of 50 tiny levels: what a run costs with nothing to do, and after one edit.

    python benchmarks/many_levels.py [FOLDER]

With a folder, the project is kept there and used again. Two levels are baked, and the rest
begin as copies of the second, since DVC checks each level's files whatever they hold.
"""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from lightkiln.project.create import create_project
from lightkiln.project.dvc_process import dvc_environment
from lightkiln.project.edit_params import edit_params

LEVELS = 50
TINY = {
    "scene": {"bounces": 2},
    "bake": {"samples": 2000, "spp": 8},
    "train": {"max_mb": 0.03, "steps": 50, "batch_size": 1024},
    "reference": {"points": 64, "spp": 64},
    "capture": {"width": 48, "reference_spp": 2, "denoiser": "blur"},
}
YARD = "v -4 0 -4\nv -4 0 4\nv 4 0 4\nv 4 0 -4\nv -4 3 -4\nv 4 3 -4\nf 1 2 3 4\nf 1 4 6 5\n"


def run(root: Path, command: str) -> str:
    return subprocess.run(
        [sys.executable, "-m", *command.split()],
        cwd=root,
        env=dvc_environment(),
        capture_output=True,
        text=True,
        check=True,
    ).stdout


def add_twins(root: Path) -> None:
    edit_params(root / "params.yaml", {"levels": {"level-2": {}}})
    run(root, "lightkiln repro")
    twins = [f"level-{number}" for number in range(3, LEVELS + 1)]
    edit_params(root / "params.yaml", {"levels": {name: {} for name in twins}})
    for name in twins:
        shutil.copytree(root / "levels/level-2", root / "levels" / name)
    run(root, "dvc repro")


def timed(root: Path, what: str, command: str) -> None:
    processor, clock = sum(os.times()[2:4]), time.perf_counter()
    output = run(root, command)
    seconds = time.perf_counter() - clock, sum(os.times()[2:4]) - processor
    baked = re.findall(r"Running stage '(?:levels/(.*)/dvc.yaml:)?bake'", output)
    print(
        f"| {what} | `{command}` | {seconds[0]:.1f} | {seconds[1]:.1f} | {len(baked)} |", flush=True
    )


def measure(root: Path) -> None:
    params = root / "params.yaml"
    if not params.exists():
        root.mkdir(parents=True, exist_ok=True)
        (root / "yard.obj").write_text(YARD)
        create_project(root, root / "yard.obj")
        edit_params(params, TINY)  # type: ignore[arg-type]
        add_twins(root)
    print("| Run | Command | Seconds | Processor seconds | Levels baked |\n" + "|---" * 5 + "|")
    for command in ("lightkiln repro", "dvc repro", "lightkiln status"):
        timed(root, "Nothing to do", command)
    unused_sky = [1 + time.time() % 1] * 3
    edit_params(params, {"levels.level-7.scene": {"sky": unused_sky}})
    timed(root, "One level's sky edited", "lightkiln repro")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        measure(Path(sys.argv[1] if sys.argv[1:] else scratch).resolve())
