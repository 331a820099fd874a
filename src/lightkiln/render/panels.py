"""Pictures side by side in one image, each under a label."""

import math
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw, ImageFont

_BACKGROUND, _INK = (22, 21, 20), (236, 231, 224)


def side_by_side(panels: Sequence[tuple[str, np.ndarray]], columns: int = 2) -> np.ndarray:
    """`panels` are labels with uint8 RGB pictures of one size."""
    height, width = panels[0][1].shape[:2]
    type_size = max(10, width // 44)
    bar, gap = 2 * type_size, type_size // 3
    font = ImageFont.load_default(type_size)
    cell = (width + gap, height + bar)
    rows = math.ceil(len(panels) / columns)
    sheet = Image.new("RGB", (columns * cell[0] - gap, rows * cell[1]), _BACKGROUND)
    for index, (label, pixels) in enumerate(panels):
        panel = Image.new("RGB", (width, cell[1]), _BACKGROUND)
        ImageDraw.Draw(panel).text((2 * gap, type_size * 0.4), label, _INK, font)
        panel.paste(Image.fromarray(pixels), (0, bar))
        sheet.paste(panel, (index % columns * cell[0], index // columns * cell[1]))
    return np.asarray(sheet)


def shrunk(pixels: np.ndarray, width: int) -> np.ndarray:
    """A thumbnail no wider than `width`."""
    image = Image.fromarray(pixels)
    image.thumbnail((width, image.height), Image.Resampling.LANCZOS)
    return np.asarray(image)
