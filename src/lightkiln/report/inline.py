"""Pictures as data URIs, each stored in a page once however often it is shown."""

import base64
import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from lightkiln.formats.images import read_image

ImageSource = Path | np.ndarray
"""An image file, or uint8 pixels [height, width, 3 or 4]."""

_JPEG_QUALITY = 92


@dataclass(frozen=True)
class InlineImage:
    number: int
    width: int
    height: int
    uri: str | None
    """None for a repeat, which the page's script copies from the first."""


class InlineImages:
    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def add(self, source: ImageSource) -> InlineImage:
        pixels = read_image(source) if isinstance(source, Path) else source
        image = Image.fromarray(pixels).convert("RGB")
        file = io.BytesIO()
        # Full chroma resolution, since colour bleeding is what these pages are about.
        image.save(file, "JPEG", quality=_JPEG_QUALITY, subsampling=0, optimize=True)
        uri = "data:image/jpeg;base64," + base64.b64encode(file.getvalue()).decode("ascii")
        repeat = uri in self._numbers
        number = self._numbers.setdefault(uri, len(self._numbers))
        return InlineImage(number, image.width, image.height, None if repeat else uri)
