"""Radiance pictures: a text header, then scanlines of three mantissas and a shared exponent."""

import re
from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError

RGBE_SIGNATURE = b"#?"

_SIZE_LINE = re.compile(rb"^([+-])([XY]) +(\d{1,12}) +([+-])(?!\2)[XY] +(\d{1,12}) *\r?\n", re.M)
_LONGEST_HEADER = 65536
_REPEAT_MARK = b"\1\1\1"
_SCALE_OF_EXPONENT = np.ldexp(np.arange(256) > 0, np.arange(256) - 136, dtype=np.float32)


def read_rgbe(path: Path, max_side: int) -> np.ndarray:
    data = path.read_bytes()
    size = _SIZE_LINE.search(data, 0, _LONGEST_HEADER)
    if size is None:
        raise LightkilnError(f"{path}: is damaged: its header does not give the picture's size")
    count, length = int(size[3]), int(size[5])
    if not (0 < count <= max_side and 0 < length <= max_side):
        raise LightkilnError(
            f"{path}: is {length}×{count}; a side must be 1 to {max_side:,} pixels"
        )
    gain = _gain(path, data[: size.start()])

    # Memory grows with what is decoded, not with what the header claims.
    rows, at = [], size.end()
    try:
        for _ in range(count):
            row, at = _scanline(data, at, length)
            rows.append(row)
    except (IndexError, ValueError):
        raise LightkilnError(
            f"{path}: is truncated or damaged at scanline {len(rows) + 1:,} of {count:,}"
        ) from None
    stored = np.stack(rows)

    outer_sign, inner_sign = size[1], size[4]
    if size[2] == b"X":
        stored, outer_sign, inner_sign = stored.transpose(1, 0, 2), inner_sign, outer_sign
    stored = stored[:: 1 if outer_sign == b"-" else -1, :: 1 if inner_sign == b"+" else -1]
    pixels = np.array(stored[..., :3], np.float32, order="C")
    pixels *= _SCALE_OF_EXPONENT[stored[..., 3:]]
    if (gain != 1).any():
        with np.errstate(all="ignore"):
            pixels /= gain
    return pixels


def _gain(path: Path, header: bytes) -> np.ndarray:
    """What the stored values have been multiplied by."""
    gain = np.ones(3)
    for line in header.splitlines():
        key, _, value = line.partition(b"=")
        if key == b"FORMAT" and value.strip() != b"32-bit_rle_rgbe":
            name = value.strip().decode("latin-1")[:40]
            raise LightkilnError(f"{path}: holds {name!r} pixels; save it as RGBE or as .exr")
        if key in (b"EXPOSURE", b"COLORCORR"):
            try:
                factors = np.broadcast_to([float(word) for word in value.split()], 3)
            except ValueError:
                raise LightkilnError(f"{path}: its {key.decode()} is not a number") from None
            # Some writers put 0 for "not set".
            gain *= np.where(factors > 0, factors, 1)
    return gain


def _scanline(data: bytes, at: int, length: int) -> tuple[np.ndarray, int]:
    """uint8 [length, 4], and where the next scanline starts."""
    if 8 <= length < 32768 and data[at : at + 2] == b"\2\2" and data[at + 2] < 128:
        if int.from_bytes(data[at + 2 : at + 4], "big") != length:
            raise ValueError
        return _channel_runs(data, at + 4, length)
    flat = np.frombuffer(data[at : at + 4 * length], np.uint8)
    if len(flat) == 4 * length and not (flat.reshape(-1, 4)[:, :3] == 1).all(axis=1).any():
        return flat.reshape(-1, 4), at + 4 * length
    return _pixel_runs(data, at, length)


def _channel_runs(data: bytes, at: int, length: int) -> tuple[np.ndarray, int]:
    row = bytearray()
    for end in range(length, 5 * length, length):
        while len(row) < end:
            count = data[at]
            if count > 128:
                row += data[at + 1 : at + 2] * (count - 128)
                at += 2
            else:
                row += data[at + 1 : at + 1 + count]
                at += 1 + count
        if len(row) != end:
            raise ValueError
    return np.frombuffer(row, np.uint8).reshape(4, length).T, at


def _pixel_runs(data: bytes, at: int, length: int) -> tuple[np.ndarray, int]:
    """The older encoding, in which a marked pixel repeats the one before it."""
    row, shift = bytearray(), 0
    while len(row) < 4 * length:
        last = data[at + 3]
        if data[at : at + 3] != _REPEAT_MARK:
            row += data[at : at + 4]
            shift = 0
        elif row and shift < 32 and len(row) // 4 + (last << shift) <= length:
            row += row[-4:] * (last << shift)
            shift += 8
        else:
            raise ValueError
        at += 4
    return np.frombuffer(row, np.uint8).reshape(length, 4), at
