"""Making a sweep's entry the project's own training settings."""

from pathlib import Path

import pyarrow.parquet as pq

from lightkiln.errors import LightkilnError
from lightkiln.project import layout
from lightkiln.project.edit_params import edit_params
from lightkiln.project.params import read_section
from lightkiln.settings.train import TrainSettings
from lightkiln.sweep.records import TABLE


def promote(
    root: Path, grid: str, name: str | None, max_mb: float | None
) -> tuple[str, dict[str, object]]:
    """Take the entry called `name`, else the best within `max_mb`; returns it and what changed."""
    path = root / layout.SWEEPS / grid / TABLE
    if not path.is_file():
        raise LightkilnError(f"{path}: no such file; run `lightkiln sweep {grid}` first")
    with path.open("rb") as file:
        rows = [row for row in pq.ParquetFile(file).read().to_pylist() if row["error"] is None]
    rows = [
        row
        for row in rows
        if name in (None, row["name"]) and (max_mb is None or row["mib"] <= max_mb)
    ]
    if not rows:
        wanted = [f"is called {name}"] * bool(name) + [f"fits in {max_mb} MiB"] * bool(max_mb)
        raise LightkilnError(f"{path}: no finished entry {' and '.join(wanted) or 'is listed'}")
    current = read_section("train", TrainSettings, root / layout.PARAMS).model_dump(mode="json")
    changes = {
        key: rows[0][key] for key in current if rows[0].get(key, current[key]) != current[key]
    }
    edit_params(root / layout.PARAMS, {"train": changes})
    return rows[0]["name"], changes
