"""Grids of training settings."""

from collections.abc import Mapping
from itertools import product, takewhile
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.settings.train import TrainSettings

Grid = list[dict[str, Any]] | dict[str, Any]
"""Blocks of `train` settings; in each, every combination of the listed values is an entry."""

MAX_ENTRIES = 10_000
SIZERS = ("preset", "max_mb")
ARCHITECTURE = tuple(takewhile(lambda name: name != "steps", TrainSettings.model_fields))


def grid_entries(name: str, grid: Grid, base: TrainSettings) -> dict[str, TrainSettings]:
    """Settings by entry name. What an entry leaves out comes from `base`."""
    entries = {}
    for block in grid if isinstance(grid, list) else [grid]:
        choices = [value if isinstance(value, list) else [value] for value in block.values()]
        if not choices or not all(choices):
            raise LightkilnError(
                f"sweep.{name}: a block or a list in it is empty; give each setting at least one "
                "value"
            )
        for values in product(*choices):
            chosen = dict(zip(block, values, strict=True))
            # A preset or size limit in `train` would override the architecture being swept.
            shapes = any(key in ARCHITECTURE for key in chosen)
            merged = base.model_dump() | dict.fromkeys(SIZERS if shapes else ()) | chosen
            settings = TrainSettings.parse(merged, lambda key: f"sweep.{name}.{key}".rstrip("."))
            entries[_entry_name(chosen, settings)] = settings
            if len(entries) > MAX_ENTRIES:
                raise LightkilnError(
                    f"sweep.{name}: has more than {MAX_ENTRIES:,} combinations of settings; list "
                    "fewer values"
                )
    return entries


def _entry_name(chosen: Mapping[str, Any], settings: TrainSettings) -> str:
    parts = [(key, getattr(settings, key)) for key in chosen]
    words = [str(v) if key in ("encoding", "preset") else f"{key}={v}" for key, v in parts]
    return "-".join(words).lower()
