"""Scene and table loading beside trimesh and NumPy: python benchmarks/loading.py [SCENE...]"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import trimesh

from lightkiln.formats.images import write_png
from lightkiln.formats.table import read_columns, write_table
from lightkiln.scene.load import load_scene

GRID_SIDE = 708
TABLE_ROWS = 1_000_000


def write_terrain(folder: Path) -> Path:
    """About a million textured triangles."""
    u, v = np.indices((GRID_SIDE, GRID_SIDE)).reshape(2, -1) / GRID_SIDE
    first = np.arange(1, GRID_SIDE**2 + 1).reshape(GRID_SIDE, -1)[:-1, :-1].reshape(-1, 1)
    offsets = np.array([0, 1, GRID_SIDE, 1, GRID_SIDE + 1, GRID_SIDE])
    write_png(folder / "ground.png", np.full((64, 64), 128, np.uint8))
    (folder / "terrain.mtl").write_text("newmtl ground\nmap_Kd ground.png\n", encoding="utf-8")
    with (folder / "terrain.obj").open("w", encoding="utf-8") as file:
        file.write("mtllib terrain.mtl\nusemtl ground\n")
        for line, rows in (
            ("v %.6f %.6f %.6f\n", np.stack([u, np.sin(9 * u * v), v], axis=1)),
            ("vt %.6f %.6f\n", np.stack([u, v], axis=1)),
            ("f %d/%d %d/%d %d/%d\n", (first + offsets).reshape(-1, 3).repeat(2, axis=1)),
        ):
            file.write(line * len(rows) % tuple(rows.ravel().tolist()))
    return folder / "terrain.obj"


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def report(name: str, ours: float, other: str, theirs: float) -> None:
    print(f"{name}: {ours:.2f} s; {other} {theirs:.2f} s; ratio {ours / theirs:.2f}")


def compare_scene(path: Path) -> None:
    ours = seconds(lambda: load_scene(path))
    report(path.name, ours, "trimesh", seconds(lambda: trimesh.load_scene(path, process=False)))


def compare_table(path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        write_table(file, "xyz", np.random.default_rng(0).random((TABLE_ROWS, 3), np.float32))
    ours = seconds(lambda: read_columns(path, "xyz"))
    theirs = seconds(lambda: np.loadtxt(path, delimiter=",", skiprows=1))
    report(f"{TABLE_ROWS:,} points", ours, "numpy.loadtxt", theirs)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for scene in [*map(Path, sys.argv[1:]), write_terrain(Path(scratch))]:
            compare_scene(scene)
        compare_table(Path(scratch) / "points.csv")
