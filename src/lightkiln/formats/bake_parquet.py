"""Bake data as Parquet, which carries variance and provenance between stages."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import atomic_path
from lightkiln.formats.samples import (
    NORMAL_COLUMNS,
    POSITION_COLUMNS,
    VALUE_COLUMNS,
    Samples,
    mode_of_columns,
)
from lightkiln.maths.box import Box

FORMAT_VERSION = 1
_METADATA_KEY = b"lightkiln"
_ROWS_A_GROUP = 1 << 20


def read_bake_parquet(path: Path) -> Samples:
    try:
        with path.open("rb") as handle:
            return _read(path, pq.ParquetFile(handle, page_checksum_verification=True))
    except (pa.ArrowException, OSError, ValueError, TypeError, KeyError) as error:
        cause = str(error).splitlines()[0] if str(error) else type(error).__name__
        raise LightkilnError(f"{path}: truncated or damaged Parquet: {cause}") from error


def write_bake_parquet(path: Path, samples: Samples) -> None:
    columns = samples.columns()
    if samples.variance is not None:
        columns["variance"] = samples.variance
    box = [*samples.box.minimum, *samples.box.maximum]
    about = {"version": FORMAT_VERSION, "box": box, "provenance": samples.provenance}
    fields = [pa.field(name, pa.float32(), nullable=False) for name in columns]
    schema = pa.schema(fields, {_METADATA_KEY: json.dumps(about, sort_keys=True)})
    # Noisy floats hardly compress, and trying would cost more than the rest of the write.
    options = {"compression": "none", "use_dictionary": False, "write_page_checksum": True}
    with (
        atomic_path(path) as scratch,
        scratch.open("wb") as handle,
        pq.ParquetWriter(handle, schema, **options) as writer,
    ):
        for start in range(0, len(samples), _ROWS_A_GROUP):
            rows = slice(start, start + _ROWS_A_GROUP)
            arrays = [np.ascontiguousarray(column[rows], np.float32) for column in columns.values()]
            writer.write_table(pa.Table.from_arrays(list(map(_to_arrow, arrays)), schema=schema))


def _read(path: Path, file: pq.ParquetFile) -> Samples:
    stored = (file.schema_arrow.metadata or {}).get(_METADATA_KEY)
    about: dict[str, Any] = dict(json.loads(stored)) if stored else {}
    if about.get("version", FORMAT_VERSION) > FORMAT_VERSION:
        raise LightkilnError(f"{path}: written by a newer lightkiln; upgrade to read it")
    spelling = {name.strip().lower(): name for name in file.schema_arrow.names}
    mode = mode_of_columns(path, list(spelling))

    def block(names: tuple[str, ...]) -> np.ndarray:
        # The footer's row count is a claim; only rows that are really read take memory.
        parts = [np.empty((0, len(names)), np.float32)]
        for group in range(file.num_row_groups):
            table = file.read_row_group(group, [spelling[name] for name in names])
            parts.append(np.stack(list(map(_to_numpy, table.columns)), axis=1))
        return np.concatenate(parts)

    positions = block(POSITION_COLUMNS)
    box = Box.of(about["box"][:3], about["box"][3:]) if about else Box.around_finite(positions)
    return Samples(
        positions,
        block(NORMAL_COLUMNS) if mode == "surface" else None,
        block(VALUE_COLUMNS[mode]),
        box,
        block(("variance",))[:, 0] if "variance" in spelling else None,
        about.get("provenance", {}),
    )


def _to_arrow(floats: np.ndarray) -> pa.Array:
    # Going by buffers, here and below, spares the import of pandas that PyArrow's own way makes.
    return pa.Array.from_buffers(pa.float32(), len(floats), [None, pa.py_buffer(floats)])


def _to_numpy(column: pa.ChunkedArray) -> np.ndarray:
    if column.type != pa.float32() or column.null_count or column.num_chunks != 1:
        return column.cast(pa.float32(), safe=False).to_numpy()
    return np.from_dlpack(column.chunk(0))
