"""Environment maps: Radiance `.hdr` and OpenEXR."""

from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.exr import EXR_SIGNATURE, read_exr
from lightkiln.formats.opening import read_head
from lightkiln.formats.rgbe import RGBE_SIGNATURE, read_rgbe
from lightkiln.progress import warn

MAX_ENVMAP_SIDE = 32768


def read_hdr(path: Path) -> np.ndarray:
    """Finite, non-negative linear RGB as float32 [H, W, 3], top row first."""
    head = read_head(path)
    if head.startswith(EXR_SIGNATURE):
        pixels = read_exr(path, MAX_ENVMAP_SIDE)
    elif head.startswith(RGBE_SIGNATURE):
        pixels = read_rgbe(path, MAX_ENVMAP_SIDE)
    else:
        raise LightkilnError(f"{path}: is not a Radiance .hdr or OpenEXR .exr picture")
    _mend(path, pixels)
    height, width = pixels.shape[:2]
    if min(height, width) > 16 and not 1.9 < width / height < 2.1:
        warn(
            f"{path}: {width}×{height} is not 2:1, so it is stretched to cover the whole sky; use "
            "an equirectangular panorama, twice as wide as it is high"
        )
    return pixels


def _mend(path: Path, pixels: np.ndarray) -> None:
    if pixels.min() >= 0 and pixels.max() < np.inf:
        return
    if (dark := ~(pixels >= 0)).any():
        pixels[dark] = 0
        warn(
            f"{path}: {dark.any(axis=2).sum():,} texels are NaN (not a number) or negative, and "
            "are read as 0"
        )
    # Infinity is nearly always a sun that overflowed a half float, so it must stay bright.
    if (bright := np.isinf(pixels)).any():
        pixels[bright] = brightest = pixels.max(where=~bright, initial=0)
        warn(
            f"{path}: {bright.any(axis=2).sum():,} texels are infinite, and are read as the "
            f"brightest finite value, {brightest:g}"
        )
