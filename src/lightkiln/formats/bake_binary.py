"""Bake data as `.bin`, which Unity reads and writes: version 1 on surfaces, 2 for SH probes."""

import struct
from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_bytes
from lightkiln.formats.opening import read_head
from lightkiln.formats.samples import Samples
from lightkiln.maths.box import Box

_HEADER = struct.Struct("<I6fI")
_BLOCK_WIDTHS = {1: (3, 3, 3), 2: (3, 12)}


def read_bake_binary(path: Path) -> Samples:
    count, box, version = read_bake_header(path)
    with path.open("rb") as file:
        file.seek(_HEADER.size)
        widths = _BLOCK_WIDTHS[version]
        blocks = [np.fromfile(file, "<f4", count * width).reshape(-1, width) for width in widths]
    return Samples(blocks[0], blocks[1] if version == 1 else None, blocks[-1], box)


def read_bake_header(path: Path) -> tuple[int, Box, int]:
    """Count, box and version, checked against the file's length."""
    head, size = read_head(path, _HEADER.size), path.stat().st_size
    if len(head) < _HEADER.size:
        raise LightkilnError(f"{path}: {size} bytes is too short for bake data")
    count, *corners, version = _HEADER.unpack(head)
    if version not in _BLOCK_WIDTHS:
        raise LightkilnError(f"{path}: not bake data: its version is {version}, not 1 or 2")
    needed = _HEADER.size + 4 * count * sum(_BLOCK_WIDTHS[version])
    if size != needed:
        raise LightkilnError(
            f"{path}: truncated or not bake data: it has {size} bytes, "
            f"but the {count} samples of its header need {needed}"
        )
    return count, Box.of(corners[:3], corners[3:]), version


def write_bake_binary(path: Path, samples: Samples) -> None:
    version = 1 if samples.mode == "surface" else 2
    header = _HEADER.pack(len(samples), *samples.box.minimum, *samples.box.maximum, version)
    blocks = (samples.positions, samples.normals, samples.values)
    data = [
        np.ascontiguousarray(block, "<f4").ravel().data for block in blocks if block is not None
    ]
    write_bytes(path, header, *data)
