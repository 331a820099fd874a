"""The colour of an OpenEXR picture."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np

from lightkiln.errors import LightkilnError

EXR_SIGNATURE = b"\x76\x2f\x31\x01"

_MOST_PIXELS_PER_BYTE = 32768


@contextmanager
def _library_silenced() -> Iterator[None]:
    """OpenEXR prints its complaints, some of them where results go, and then raises anyway."""
    sys.stderr.flush()
    kept = os.dup(2)
    try:
        with open(os.devnull, "w", encoding="utf-8") as nowhere, redirect_stdout(nowhere):
            os.dup2(nowhere.fileno(), 2)
            yield
    finally:
        os.dup2(kept, 2)
        os.close(kept)


@_library_silenced()
def read_exr(path: Path, max_side: int) -> np.ndarray:
    import OpenEXR

    # A stream, since the library's own file opening differs between systems on non-ASCII names.
    data = path.read_bytes()
    try:
        header = OpenEXR.File(io.BytesIO(data), header_only=True).header()
        _check_header(path, header, len(data), max_side)
        if header.get("envmap") == OpenEXR.ENVMAP_CUBE:
            raise LightkilnError(
                f"{path}: is a cube map; convert it to an equirectangular panorama, twice as wide "
                "as it is high"
            )
        channels = OpenEXR.File(io.BytesIO(data), separate_channels=True).channels()
        planes = [channels[name].pixels for name in _colour_channels(path, list(channels))]
        return _framed(np.stack(planes, axis=-1, dtype=np.float32, casting="unsafe"), header)
    except (RuntimeError, ValueError, LookupError, TypeError) as error:
        raise LightkilnError(f"{path}: the OpenEXR file is damaged or truncated") from error


def _check_header(path: Path, header: dict[str, Any], file_size: int, max_side: int) -> None:
    for window in ("displayWindow", "dataWindow"):
        low, high = np.array(header[window], np.int64)
        width, height = high - low + 1
        if max(width, height) > max_side:
            raise LightkilnError(f"{path}: is {width}×{height}; the limit is {max_side:,} a side")
        if width * height > _MOST_PIXELS_PER_BYTE * file_size:
            raise LightkilnError(
                f"{path}: is truncated: {file_size:,} bytes cannot hold {width}×{height} pixels"
            )


def _colour_channels(path: Path, names: list[str]) -> list[str]:
    by_upper = {name.upper(): name for name in names}
    layers = [
        name[:-1]
        for name in by_upper
        if name.split(".")[-1] == "R" and {name[:-1] + "G", name[:-1] + "B"} <= set(by_upper)
    ]
    main = [layer for layer in layers if layer == "" or layer.endswith("COMBINED.")]
    if "" in main or len(main or layers) == 1:
        return [by_upper[min(main or layers) + channel] for channel in "RGB"]
    grey = [name for name in names if name != "A"]
    if len(grey) == 1:
        return grey * 3
    raise LightkilnError(
        f"{path}: has channels {', '.join(names[:12])}; save it with one set of R, G and B"
    )


def _framed(pixels: np.ndarray, header: dict[str, Any]) -> np.ndarray:
    """The display window is the picture; the stored pixels may cover more of it, or less."""
    (low, high), (start, end) = np.array([header["displayWindow"], header["dataWindow"]], np.int64)
    if (low == start).all() and (high == end).all():
        return pixels
    width, height = high - low + 1
    frame = np.zeros((height, width, 3), np.float32)
    first, last = np.maximum(low, start), np.minimum(high, end) + 1
    if (first < last).all():
        target, source = (tuple(map(slice, first - o, last - o))[::-1] for o in (low, start))
        frame[target] = pixels[source]
    return frame
