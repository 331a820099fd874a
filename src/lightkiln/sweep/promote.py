"""Making a sweep's entry the project's own training settings."""

from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from lightkiln.errors import LightkilnError
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.lineage.staleness import changes_since_bake
from lightkiln.progress import say, warn
from lightkiln.project import layout
from lightkiln.project.edit_params import edit_params
from lightkiln.project.levels import level_values
from lightkiln.project.sweep_records import OWN, TABLE
from lightkiln.settings.sweep import ARCHITECTURE, SIZERS
from lightkiln.settings.train import TrainSettings

Row = dict[str, Any]


def promote(
    root: Path, grid: str, name: str | None, max_mb: float | None, level: str = layout.MAIN
) -> tuple[str, dict[str, object]]:
    """Take the entry called `name`, else the best within `max_mb`; returns it and what changed.

    A worse network replaces the project's own only if it was named, or if that one is too large.
    """
    project = Snapshot(root).of(level)
    rows = _finished_rows(project, grid)
    chosen = _best(rows, name, max_mb, root / project.path(layout.SWEEPS) / grid / TABLE)
    train = level_values(project.declared, level).get("train") or {}
    current = TrainSettings.parse(train).model_dump(mode="json")
    if not (changes := _changes(chosen, current)):
        return chosen["name"], {}

    own = next((row for row in rows if not _changes(row, current)), None) or _as_baked(project)
    if own is None and name is None:
        raise LightkilnError(
            f"the project's own network has not been scored, so {chosen['name']} may be worse; "
            f"run `lightkiln sweep {grid}` again, or choose it with --entry"
        )
    if own is not None:
        figures = f"{chosen['name']} has {_figures(chosen)}; yours had {_figures(own)}"
        if chosen["relative_l1"] < own["relative_l1"]:
            say(figures)
        elif name is None and (max_mb is None or own["mib"] <= max_mb):
            say(figures)
            return OWN, {}
        else:
            warn(f"the error does not fall: {figures}")
    if level != layout.MAIN and any(key in ARCHITECTURE for key in changes):
        changes |= {key: chosen[key] for key in SIZERS if chosen[key] is not None}
    section = "train" if level == layout.MAIN else f"levels.{level}.train"
    edit_params(root / layout.PARAMS, {section: changes})
    return chosen["name"], changes


def _finished_rows(project: Snapshot, grid: str) -> list[Row]:
    path = project.root / project.path(layout.SWEEPS) / grid / TABLE
    if not path.is_file():
        option = "" if project.level == layout.MAIN else f" --level {project.level}"
        raise LightkilnError(f"{path}: no such file; run `lightkiln sweep {grid}{option}` first")
    with path.open("rb") as file:
        return [row for row in pq.ParquetFile(file).read().to_pylist() if row["error"] is None]


def _best(rows: list[Row], name: str | None, max_mb: float | None, table: Path) -> Row:
    for row in rows:
        if name in (None, row["name"]) and (max_mb is None or row["mib"] <= max_mb):
            return row
    wanted = [f"is called {name}"] * bool(name) + [f"fits in {max_mb} MiB"] * bool(max_mb)
    raise LightkilnError(f"{table}: no finished entry {' and '.join(wanted) or 'is listed'}")


def _changes(row: Row, current: dict[str, Any]) -> dict[str, object]:
    return {key: row[key] for key in current if row.get(key, current[key]) != current[key]}


def _as_baked(project: Snapshot) -> Row | None:
    """For a table that was ranked without the project's present settings."""
    metrics = project.metrics
    if changes_since_bake(project) or "quality.relative_l1" not in metrics:
        return None
    return {"relative_l1": metrics["quality.relative_l1"], "mib": metrics["size.bytes"] / 2**20}


def _figures(row: Row) -> str:
    return f"{row['relative_l1']:.1%} error in {row['mib']:.2f} MiB"
