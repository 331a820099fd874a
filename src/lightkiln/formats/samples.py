"""Baked light in memory."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import Mode
from lightkiln.maths.box import Box

POSITION_COLUMNS = ("x", "y", "z")
NORMAL_COLUMNS = ("nx", "ny", "nz")
VALUE_COLUMNS: dict[Mode, tuple[str, ...]] = {
    "surface": ("r", "g", "b"),
    "sh": tuple(f"{colour}_{term}" for colour in "rgb" for term in ("l0", "l1x", "l1y", "l1z")),
}


@dataclass(frozen=True, eq=False)
class Samples:
    """Irradiance on surfaces or SH probes, one float32 row a point."""

    positions: np.ndarray
    normals: np.ndarray | None
    """None for SH probes."""
    values: np.ndarray
    """Irradiance [N, 3] or SH coefficients [N, 12]."""
    box: Box
    variance: np.ndarray | None = None
    """[N] variance of a row's estimate, of its mean irradiance or L0 over the three channels."""
    provenance: dict[str, Any] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def mode(self) -> Mode:
        return "sh" if self.normals is None else "surface"

    def columns(self) -> dict[str, np.ndarray]:
        blocks = (self.positions, self.normals, self.values)
        arrays = [column for block in blocks if block is not None for column in block.T]
        return dict(zip(column_names_of(self.mode), arrays, strict=True))

    def take(self, rows: np.ndarray | slice) -> "Samples":
        return replace(
            self,
            positions=self.positions[rows],
            normals=None if self.normals is None else self.normals[rows],
            values=self.values[rows],
            variance=None if self.variance is None else self.variance[rows],
        )


@dataclass(frozen=True, eq=False)
class Coverage:
    """Where a level was sampled, and the converged irradiance at some points that players see."""

    samples: np.ndarray
    title: str
    truth: Samples


def column_names_of(mode: Mode) -> tuple[str, ...]:
    return POSITION_COLUMNS + (NORMAL_COLUMNS if mode == "surface" else ()) + VALUE_COLUMNS[mode]


def mode_of_columns(path: Path, names: list[str]) -> Mode:
    mode: Mode = "sh" if set(names) & set(VALUE_COLUMNS["sh"]) else "surface"
    missing = [name for name in column_names_of(mode) if name not in names]
    if missing:
        raise LightkilnError(f"{path}: not bake data: it has no column {', '.join(missing)}")
    return mode


def join_samples(parts: list[Samples]) -> Samples:
    """The rows of `parts` in order, with the first one's box and provenance."""
    filled = [part for part in parts if len(part)] or parts[:1]

    def joined(name: str) -> Any:
        arrays = [getattr(part, name) for part in filled]
        if any(array is None for array in arrays):
            return None
        return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)

    names = ("positions", "normals", "values", "variance")
    return replace(parts[0], **{name: joined(name) for name in names})


def no_samples() -> Samples:
    """What a stage writes when it is switched off."""
    nothing = np.empty((0, 3), np.float32)
    return Samples(nothing, nothing, nothing, Box.of((0, 0, 0), (0, 0, 0)))
