"""Bake data in any of its three files: `.bin`, `.parquet` and `.csv`."""

from pathlib import Path
from typing import TextIO

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import atomic_path, check_writable
from lightkiln.formats.bake_binary import read_bake_binary, write_bake_binary
from lightkiln.formats.opening import read_head
from lightkiln.formats.samples import Samples, column_names_of, mode_of_columns
from lightkiln.formats.table import column_names, read_columns, write_table
from lightkiln.formats.weights import is_weight_file
from lightkiln.maths.box import Box

_SUFFIXES = (".bin", ".parquet", ".csv")
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


def read_samples(path: Path | str) -> Samples:
    """The rows as they are stored; `prepare.clean` drops those that cannot be trained on."""
    path = Path(path)
    if read_head(path, 4) == b"PAR1":
        from lightkiln.formats.bake_parquet import read_bake_parquet

        return read_bake_parquet(path)
    if is_weight_file(path):
        raise LightkilnError(f"{path}: is a weight file, not bake data")
    if path.suffix.lower() in _TEXT_SUFFIXES:
        return _read_csv(path)
    if path.suffix.lower() == ".parquet":
        raise LightkilnError(f"{path}: not a Parquet file")
    return read_bake_binary(path)


def check_samples_output(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise LightkilnError(f"{path}: bake data must be named .bin, .parquet or .csv")
    check_writable(path)


def write_samples(path: Path, samples: Samples) -> None:
    check_samples_output(path)
    if path.suffix.lower() == ".parquet":
        from lightkiln.formats.bake_parquet import write_bake_parquet

        write_bake_parquet(path, samples)
    elif path.suffix.lower() == ".bin":
        write_bake_binary(path, samples)
    else:
        with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
            print_samples(file, samples)


def print_samples(file: TextIO, samples: Samples) -> None:
    columns = samples.columns()
    write_table(file, list(columns), np.stack(list(columns.values()), axis=1))


def _read_csv(path: Path) -> Samples:
    mode = mode_of_columns(path, column_names(path))
    with np.errstate(over="ignore"):
        table = read_columns(path, column_names_of(mode), finite=False).astype(np.float32)
    blocks = np.split(table, [3, 6] if mode == "surface" else [3], axis=1)
    positions, *normals, values = (np.ascontiguousarray(block) for block in blocks)
    return Samples(positions, normals[0] if normals else None, values, Box.around_finite(positions))
