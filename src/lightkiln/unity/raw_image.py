"""Pictures to and from FloatImage.cs: i32 width and height, then f32 RGB from the top left."""

import struct
from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_bytes
from lightkiln.formats.opening import read_whole

_HEADER = struct.Struct("<2i")


def write_raw_image(path: Path, pixels: np.ndarray) -> None:
    write_bytes(path, _HEADER.pack(*pixels.shape[1::-1]), pixels.astype("<f4").tobytes())


def read_raw_image(path: Path, width: int, height: int) -> np.ndarray:
    data = read_whole(path)
    expected = _HEADER.pack(width, height)
    if not data.startswith(expected) or len(data) != _HEADER.size + 12 * width * height:
        raise LightkilnError(f"{path}: is not a whole picture of {width} by {height} pixels")
    return np.frombuffer(data, "<f4", offset=_HEADER.size).reshape(height, width, 3)
