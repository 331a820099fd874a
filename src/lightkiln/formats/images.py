"""Eight-bit pictures: textures in, screenshots out."""

import io
import struct
import warnings
from pathlib import Path

import numpy as np
from PIL import Image, UnidentifiedImageError

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import atomic_path
from lightkiln.formats.opening import read_whole
from lightkiln.maths.colour import linear_to_srgb

MAX_IMAGE_SIDE = 16384

# TGA has no signature, so it is tried last.
_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "PPM", "TIFF", "WEBP", "DDS", "PSD", "TGA")
# The best that each format can compress, in pixels a byte.
_MOST_PIXELS_PER_BYTE = {"PNG": 8300, "JPEG": 1024, "BMP": 256, "TGA": 64, "DDS": 2, "PPM": 8}
_DECODER_ERRORS = (
    *(OSError, ValueError, SyntaxError, EOFError, LookupError, TypeError),
    *(ArithmeticError, RuntimeError, struct.error),
)

# The usual level takes three times as long, for a tenth less.
_QUICK_COMPRESSION = 3
# Pillow's own guard stops short of the largest texture that engines take.
Image.MAX_IMAGE_PIXELS = MAX_IMAGE_SIDE**2


def write_png(path: Path, pixels: np.ndarray) -> None:
    """`pixels` is uint8 grey [H, W], RGB or RGBA."""
    with atomic_path(path) as scratch:
        Image.fromarray(pixels).save(scratch, format="PNG", compress_level=_QUICK_COMPRESSION)


def read_image(path: Path) -> np.ndarray:
    """uint8 RGBA [H, W, 4], top row first."""
    return decode_image(read_whole(path), str(path))


def decode_image(data: bytes, label: str) -> np.ndarray:
    """`label` names the picture in messages."""
    too_large = f"{label}: is larger than the limit of {MAX_IMAGE_SIDE:,} pixels a side"
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(data), formats=_FORMATS)
            width, height = image.size
            if max(width, height) > MAX_IMAGE_SIDE:
                raise LightkilnError(too_large)
            if width * height > len(data) * _MOST_PIXELS_PER_BYTE.get(image.format or "", np.inf):
                raise LightkilnError(
                    f"{label}: is truncated: {len(data):,} bytes cannot hold {width}×{height}"
                )
            return _rgba(image)
    except Image.DecompressionBombError:
        raise LightkilnError(too_large) from None
    except UnidentifiedImageError:
        raise LightkilnError(
            f"{label}: is not a picture that can be read; save it as PNG, JPEG or TGA"
        ) from None
    except _DECODER_ERRORS as error:
        raise LightkilnError(f"{label}: the picture is damaged or truncated: {error}") from error


def _rgba(image: Image.Image) -> np.ndarray:
    if not image.mode.startswith(("I", "F")):
        return np.array(image.convert("RGBA"))
    # Pillow would clip deep greys to white instead of scaling them.
    deep = np.asarray(image)
    grey = linear_to_srgb(np.nan_to_num(deep)) if image.mode == "F" else deep / np.float32(65535)
    pixels = np.full((*deep.shape, 4), 255, np.uint8)
    pixels[..., :3] = np.rint(255 * np.clip(grey, 0, 1))[..., None]
    if "transparency" in image.info:
        pixels[deep == image.info["transparency"], 3] = 0
    return pixels
