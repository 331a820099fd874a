"""From linear radiance to a display's pixels. Exposure is in stops: radiance × 2^exposure."""

import numpy as np

from lightkiln.maths.colour import linear_to_srgb, luminance

_MIDDLE_GREY = 0.16
_BRIGHT_PERCENTILE, _BRIGHT_LIMIT = 92, 1.5
_CONTRAST = 1.2
_HALF_WHITE = 0.62
_CROSSTALK = 0.015
_BRIGHTEST = 1e6


def auto_exposure(radiance: np.ndarray) -> float:
    """Puts the typical lit pixel at middle grey, or lower if that would burn out a large area."""
    brightness = luminance(radiance).ravel()
    lit = brightness[np.isfinite(brightness) & (brightness > 0)]
    if not len(lit):
        return 0.0
    bright = np.percentile(lit, _BRIGHT_PERCENTILE)
    typical = np.exp(np.log(np.clip(lit, bright / 100, bright)).mean())
    return round(float(np.log2(min(_MIDDLE_GREY / typical, _BRIGHT_LIMIT / bright))), 2)


def tonemap(radiance: np.ndarray, exposure: float) -> np.ndarray:
    """uint8 sRGB through a sigmoid on each channel; a little crosstalk lets lamps reach white."""
    scale = np.float32(2.0**exposure / _HALF_WHITE)
    exposed = np.fmin(np.fmax(radiance, 0), _BRIGHTEST / scale, dtype=np.float32) * scale
    mixing = np.eye(3) * (1 - _CROSSTALK) + _CROSSTALK / 3
    raised = (exposed @ mixing.astype(np.float32)) ** np.float32(_CONTRAST)
    return to_bytes(linear_to_srgb(raised / (1 + raised)))


def to_bytes(values: np.ndarray) -> np.ndarray:
    """0 to 1 as 0 to 255."""
    return (np.clip(values, 0, 1) * 255 + 0.5).astype(np.uint8)
