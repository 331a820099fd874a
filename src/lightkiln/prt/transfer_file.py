"""The transfer file: a header, then its tables, little-endian.

Version 1 holds each table as it lies in memory. Version 2 adds the correction's table, lays
tables of records out as planes (every row's first byte, then every second), and deflates it all.
"""

import math
import struct
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_bytes
from lightkiln.formats.opening import read_head
from lightkiln.maths.box import vector
from lightkiln.prt.transfer import (
    BRICK,
    FACTOR,
    GAIN,
    MASK_WORDS,
    MOST_PROBES,
    PROBE,
    SURFEL,
    Grid,
    Transfer,
    words_for,
)
from lightkiln.scene.model import Light

MAGIC = b"LKRT"
VERSION = 2
_UNITY_AXES, _GLOW = 1, 2
# Magic, version, CRC-32 of all that follows it; flags, origin, spacing, shape; the counts of
# lights, lamps, factors, bricks, surfels, masks and, from version 2, slots of gains.
_LEAD = struct.Struct("<4sII")
_HEADERS = {1: struct.Struct("<I3df3I6I"), 2: struct.Struct("<I3df3I7I")}
HEADER_BYTES = _LEAD.size + _HEADERS[VERSION].size
# Deflate with no wrapper, as .NET reads it; it cannot shrink anything more than this.
_RAW_DEFLATE, _MOST_SHRINKING = -15, 1032
_KINDS: tuple[Any, ...] = ("directional", "point", "spot")
_LIGHT = np.dtype(
    [
        ("kind", "<u4"),
        ("intensity", "<f4", 3),
        ("position", "<f4", 3),
        ("direction", "<f4", 3),
        ("cos_inner", "<f4"),
        ("cos_outer", "<f4"),
        ("range", "<f4"),
    ]
)
_WORD, _FLOAT = np.dtype("<u4"), np.dtype("<f4")


def write_transfer(path: Path, transfer: Transfer) -> None:
    grid = transfer.grid
    flags = _UNITY_AXES * transfer.unity_axes | _GLOW * bool(len(transfer.probe_glow))
    counted = (transfer.factors, transfer.bricks, transfer.surfels, transfer.masks, transfer.gains)
    counts = (len(transfer.lights), len(transfer.lamps), *map(len, counted))
    tables = {**vars(transfer), "lights": _light_records(transfer)}
    parts = []
    for name, (dtype, _) in _layout(flags, len(grid), *counts).items():
        table = np.ascontiguousarray(tables[name], dtype).view(np.uint8)
        parts.append((table.reshape(-1, dtype.itemsize).T if dtype.names else table).tobytes())
    body = _HEADERS[VERSION].pack(flags, *grid.origin, grid.spacing, *grid.shape, *counts)
    body += zlib.compress(b"".join(parts), wbits=_RAW_DEFLATE)
    write_bytes(path, _LEAD.pack(MAGIC, VERSION, zlib.crc32(body)), body)


def read_transfer(path: Path) -> Transfer:
    head, size = read_head(path, HEADER_BYTES), path.stat().st_size
    if not head.startswith(MAGIC):
        raise LightkilnError(f"{path}: not a transfer file; `lightkiln prt` makes one")
    if len(head) < HEADER_BYTES:
        raise LightkilnError(f"{path}: truncated: {size} bytes is too short for a transfer file")
    _, version, checksum = _LEAD.unpack_from(head)
    if version not in _HEADERS:
        raise LightkilnError(
            f"{path}: a transfer file of version {version}, and this lightkiln reads 1 to {VERSION}"
        )
    flags, x, y, z, spacing, nx, ny, nz, *counts = _HEADERS[version].unpack_from(head, _LEAD.size)
    packed, start = version > 1, _LEAD.size + _HEADERS[version].size
    layout = _layout(flags, nx * ny * nz, *counts, *([] if packed else [0]))
    needed = sum(kind.itemsize * math.prod(shape) for kind, shape in layout.values())
    if needed > _MOST_SHRINKING * size if packed else needed != size - start:
        raise LightkilnError(
            f"{path}: truncated or damaged: it has {size} bytes, "
            f"but its header needs {start + needed}"
        )
    data = path.read_bytes()
    if zlib.crc32(memoryview(data)[_LEAD.size :]) != checksum:
        raise LightkilnError(f"{path}: truncated or damaged: its checksum does not match")
    body = np.frombuffer(
        _inflated(path, data[start:], needed) if packed else data[start:], np.uint8
    )

    tables: dict[str, Any] = {}
    for name, (dtype, shape) in layout.items():
        table, body = np.split(body, [dtype.itemsize * math.prod(shape)])
        if packed and dtype.names:
            table = table.reshape(dtype.itemsize, -1).T
        tables[name] = table.flatten().view(dtype).reshape(shape)
    grid = Grid((x, y, z), spacing, (nx, ny, nz))
    if fault := _first_fault(grid, tables, lamps=counts[1]):
        raise LightkilnError(f"{path}: damaged: {fault}")
    tables["lights"] = tuple(_light(record, grid) for record in tables["lights"])
    return Transfer(grid, bool(flags & _UNITY_AXES), **tables)


def describe_transfer(transfer: Transfer) -> dict[str, int]:
    return {
        "probes": len(transfer.probes),
        "buried_probes": int(transfer.buried.sum()),
        "surfels": len(transfer.surfels),
        "bricks": len(transfer.bricks),
        "factors": len(transfer.factors),
        "corrections": int(np.count_nonzero(transfer.gains["values"].any(axis=1))),
    }


def _inflated(path: Path, data: bytes, size: int) -> bytes:
    inflater = zlib.decompressobj(_RAW_DEFLATE)
    with suppress(zlib.error):
        body = inflater.decompress(data, size + 1)
        if len(body) == size and inflater.eof and not inflater.unused_data:
            return body
    raise LightkilnError(f"{path}: damaged: it does not unpack to what its header needs")


def _layout(flags: int, probes: int, *counts: int) -> dict[str, tuple[np.dtype, tuple[int, ...]]]:
    lights, lamps, factors, bricks, surfels, masks, slots = counts
    glows = bool(flags & _GLOW)
    return {
        "lights": (_LIGHT, (lights,)),
        "probes": (PROBE, (probes,)),
        "factors": (FACTOR, (factors,)),
        "bricks": (BRICK, (bricks,)),
        "surfels": (SURFEL, (surfels,)),
        "masks": (_WORD, (masks, MASK_WORDS)),
        "lamp_bits": (_WORD, (surfels, words_for(lamps))),
        "surfel_glow": (_FLOAT, (surfels * glows, 3)),
        "probe_glow": (_FLOAT, (probes * glows, 3, 9)),
        "gains": (GAIN, (slots,)),
    }


def _first_fault(grid: Grid, tables: dict[str, np.ndarray], lamps: int) -> str | None:
    """The kernels check no bounds, so every index is checked here."""
    lights, probes, factors, bricks, surfels, masks, _, *glows, gains = tables.values()
    placed = np.isfinite([*grid.origin, grid.spacing]).all() and grid.spacing > 0
    if not placed or min(grid.shape) < 2 or len(probes) > MOST_PROBES:
        return "its grid of probes is not valid"
    columns = [table[name] for table in (lights, surfels) for name in table.dtype.names or ()]
    if not all(np.isfinite(column).all() for column in (*columns, *glows)):
        return "it holds NaN or infinity"
    known = (lights["kind"] < len(_KINDS)).all() and lights["direction"].any(axis=1).all()
    if not known or np.count_nonzero(lights["kind"]) != lamps:
        return "a light is not valid"
    runs = np.stack([probes["brick_factors"], probes["sky_factors"]], axis=1).astype(np.int64)
    if not _tiles(probes["first_factor"], runs.sum(axis=1), len(factors)):
        return "the probes' ranges of factors do not follow one another"
    if not _tiles(bricks["first_surfel"], bricks["surfels"], len(surfels)):
        return "the bricks' ranges of surfels do not follow one another"
    of_bricks = np.repeat(np.tile([True, False], len(probes)), runs.ravel())
    if (factors["brick"][of_bricks] >= len(bricks)).any():
        return "a factor names a brick that is not there"
    if (surfels["probe"] >= len(probes)).any() or (surfels["mask"] >= len(masks)).any():
        return "a surfel names a probe or mask that is not there"
    if len(gains) & (len(gains) - 1):
        return "its correction's table is not a power of two long"
    return None


def _tiles(firsts: np.ndarray, counts: np.ndarray, total: int) -> bool:
    edges = np.append(0, np.cumsum(counts, dtype=np.int64))
    return np.array_equal(edges[:-1], firsts) and edges[-1] == total


def _light_records(transfer: Transfer) -> np.ndarray:
    records = [
        (
            _KINDS.index(light.kind),
            light.intensity,
            np.subtract(light.position, transfer.grid.origin),
            light.direction,
            light.cos_inner,
            light.cos_outer,
            light.range,
        )
        for light in transfer.lights
    ]
    return np.array(records, _LIGHT)


def _light(record: np.void, grid: Grid) -> Light:
    return Light(
        _KINDS[record["kind"]],
        vector(record["intensity"]),
        vector(record["position"] + np.array(grid.origin)),
        vector(record["direction"]),
        *(float(record[name]) for name in ("cos_inner", "cos_outer", "range")),
    )
