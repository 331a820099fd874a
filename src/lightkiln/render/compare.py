"""How different two tone-mapped pictures look. Both are uint8 sRGB [height, width, 3]."""

import math
from dataclasses import dataclass

import flip_evaluator
import numpy as np

from lightkiln.render.tonemap import to_bytes

IDENTICAL_PSNR = 100.0
"""Stands for infinity, which JSON cannot hold."""


@dataclass(frozen=True, eq=False)
class Comparison:
    flip: float
    """Mean LDR FLIP at 67 pixels a degree: 0 for equal pictures, at most 1."""
    psnr: float
    error_map: np.ndarray
    """uint8 FLIP at each pixel, from black (0) through purple and orange to pale yellow (1)."""

    @property
    def scores(self) -> dict[str, float]:
        return {"flip": self.flip, "psnr": self.psnr}


def compare(reference: np.ndarray, picture: np.ndarray) -> Comparison:
    if reference.shape != picture.shape or picture.shape[2:] != (3,):
        raise ValueError(f"cannot compare pictures shaped {reference.shape} and {picture.shape}")
    pair = [np.ascontiguousarray(image, np.float32) / 255 for image in (reference, picture)]
    colours, flip, _ = flip_evaluator.evaluate(*pair, "LDR")
    squared = float(np.square(pair[0] - pair[1]).mean(dtype=np.float64))
    psnr = min(-10 * math.log10(squared), IDENTICAL_PSNR) if squared else IDENTICAL_PSNR
    return Comparison(float(flip), psnr, to_bytes(colours))


def caption(scores: dict[str, float]) -> str:
    return f"FLIP {scores['flip']:.3f}, PSNR {scores['psnr']:.1f} dB" if scores else ""
