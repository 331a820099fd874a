"""A placement's files, chosen by their extension."""

from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import atomic_path, check_writable
from lightkiln.formats.table import write_table
from lightkiln.probes.place import Placement
from lightkiln.probes.probe_group import to_or_from_unity, write_prefab
from lightkiln.scene.model import Scene

SUFFIXES = (".csv", ".prefab", ".png")


def check_placement_output(path: Path) -> None:
    check_writable(path)
    if path.suffix.lower() not in SUFFIXES:
        raise LightkilnError(
            f"{path}: probes are written as .csv, .prefab (Unity) or .png (a plot)"
        )


def write_placement(path: Path, placement: Placement, scene: Scene, axes: str) -> None:
    suffix = path.suffix.lower()
    if suffix == ".prefab":
        write_prefab(path, to_or_from_unity(placement.positions, axes))
    elif suffix == ".png":
        from lightkiln.probes.plot import draw_placement

        draw_placement(path, scene, placement)
    else:
        with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
            write_table(file, ("x", "y", "z"), placement.positions)
