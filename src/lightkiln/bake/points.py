"""Points that are waiting to be baked."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.samples import NORMAL_COLUMNS, POSITION_COLUMNS
from lightkiln.formats.table import read_columns
from lightkiln.maths.box import Box
from lightkiln.maths.morton import morton_order
from lightkiln.maths.vectors import unit

if TYPE_CHECKING:
    from lightkiln.trace.cache_cells import BounceCache

Batch = tuple[np.ndarray, np.ndarray]
"""Positions and their normals; probes carry normals too until they become `Points`."""

_SMALLEST_BATCH, _LARGEST_BATCH = 1 << 10, 1 << 16
_EMPTY_BATCHES_ALLOWED = 16


@dataclass(frozen=True, eq=False)
class Points:
    positions: np.ndarray
    normals: np.ndarray | None
    """None for probes."""
    box: Box
    buried_moved: int = 0
    buried_dropped: int = 0
    cache: "BounceCache | None" = None
    """Bounced light at which these points' paths may end."""
    planned_rows: np.ndarray | None = None
    """Where each point was before `in_tracing_order`."""

    def __len__(self) -> int:
        return len(self.positions)

    def take(self, rows: slice) -> "Points":
        normals = None if self.normals is None else self.normals[rows]
        return Points(self.positions[rows], normals, self.box, cache=self.cache)

    def in_tracing_order(self) -> "Points":
        """Neighbours' rays meet the same triangles, which then stay in the processor's cache."""
        rows = morton_order(self.positions, self.box)
        normals = None if self.normals is None else self.normals[rows]
        return replace(self, positions=self.positions[rows], normals=normals, planned_rows=rows)

    def as_planned(self, column: np.ndarray) -> np.ndarray:
        """A value for each of these points, as float32 in their planned order."""
        result = np.empty(column.shape, np.float32)
        result[slice(None) if self.planned_rows is None else self.planned_rows] = column
        return result


def read_points(path: Path, mode: str) -> Points:
    table = read_columns(path, POSITION_COLUMNS + (() if mode == "sh" else NORMAL_COLUMNS))
    if not len(table):
        raise LightkilnError(f"{path}: there are no points below the header")
    if np.abs(table).max() > 1e18:
        raise LightkilnError(f"{path}: a coordinate is beyond 1e18, which is too large to bake")
    positions, normals = table[:, :3], None if mode == "sh" else unit(table[:, 3:])
    if normals is not None and not normals.any(axis=1).all():
        row = int(np.argmin(normals.any(axis=1))) + 1
        raise LightkilnError(
            f"{path}: point {row} has a zero normal; nx,ny,nz must give the direction that it faces"
        )
    return Points(positions, normals, Box.around(positions).storable())


def collect(draw: Callable[[int], Batch], positions: np.ndarray, normals: np.ndarray) -> int:
    """Fill the arrays from `draw(attempts)`; returns how many rows, fewer if it runs dry."""
    filled = failures = 0
    while filled < len(positions) and failures < _EMPTY_BATCHES_ALLOWED:
        missing = len(positions) - filled
        attempts = min(max(missing, _SMALLEST_BATCH) << failures, _LARGEST_BATCH)
        found_positions, found_normals = (array[:missing] for array in draw(attempts))
        rows = slice(filled, filled + len(found_positions))
        positions[rows], normals[rows] = found_positions, found_normals
        failures = 0 if rows.stop > filled else failures + 1
        filled = rows.stop
    return filled
