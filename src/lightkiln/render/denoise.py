"""Cleaning path-traced light: with Open Image Denoise, or by a blur along surfaces."""

import importlib.util

import numpy as np

from lightkiln.maths.kernel import kernel
from lightkiln.maths.threads import run_in_threads
from lightkiln.render.view import SAME_SURFACE_COSINE, View, pixel_size
from lightkiln.settings.capture import CaptureSettings

_POINTS_A_TASK = 1 << 14
_BORDER = 24
# In pixel widths. At a grazing angle the next pixel is far away, and its light is not ours.
_REACH_A_PIXEL = 3.0


def denoiser_for(settings: CaptureSettings) -> str:
    """`oidn`, `blur` or `none`. Open Image Denoise has no wheel for some systems."""
    if not settings.reference_blur:
        return "none"
    return settings.denoiser if importlib.util.find_spec("pyoidn") else "blur"


def open_image_denoise(view: View, picture: np.ndarray) -> np.ndarray:
    """The surfaces' colours and normals show it which edges are real."""
    import pyoidn

    if not picture.any():
        return picture
    albedo, scale = view.paint(view.albedo), picture.mean()
    # It takes all beyond the picture for black, which would show along the edges.
    colour, colours, normals = (
        np.pad(image, ((_BORDER,) * 2, (_BORDER,) * 2, (0, 0)), "symmetric")
        for image in (picture / scale, albedo, view.paint(view.normals))
    )
    clean = pyoidn.denoise(colour, albedo=colours, normal=normals, hdr=True, quality="balanced")
    clean = np.where(albedo > 0, clean[_BORDER:-_BORDER, _BORDER:-_BORDER], 0)
    # It also loses or gains a little light, which the energy ratio must not.
    before, after = (image.sum(axis=(0, 1), dtype=np.float64) for image in (picture, clean))
    return clean * (before / np.maximum(after, 1e-30)).astype(np.float32)


def blur_along_surfaces(view: View, values: np.ndarray, radius: int) -> np.ndarray:
    """`values` [points, channels] under a tent filter that stops at creases and silhouettes."""
    if radius == 0:
        return values
    width, height = view.size
    starts = np.searchsorted(view.pixels, np.arange(width * height + 1))
    fixed, growth = pixel_size(view.camera, height)
    points = (view.pixels, view.positions, view.face_normals, fixed + growth * view.depth, values)
    blurred = np.zeros_like(values)
    run_in_threads(
        lambda rows: _blur(*points, starts, width, radius, rows.start, blurred[rows]),
        len(values),
        _POINTS_A_TASK,
    )
    return blurred


@kernel
def _blur(
    pixels: np.ndarray,
    positions: np.ndarray,
    normals: np.ndarray,
    footprints: np.ndarray,
    values: np.ndarray,
    starts: np.ndarray,
    width: int,
    radius: int,
    first: int,
    blurred: np.ndarray,
) -> None:
    height = (len(starts) - 1) // width
    for index in range(len(blurred)):
        point, total = first + index, 0.0
        row, column = divmod(pixels[point], width)
        reach = _REACH_A_PIXEL * radius * footprints[point]
        for y in range(max(row - radius, 0), min(row + radius + 1, height)):
            left, right = max(column - radius, 0), min(column + radius + 1, width)
            for other in range(starts[y * width + left], starts[y * width + right]):
                cosine = gap = squared = 0.0
                for axis in range(3):
                    step = positions[other, axis] - positions[point, axis]
                    cosine += normals[point, axis] * normals[other, axis]
                    gap += normals[point, axis] * step
                    squared += step * step
                apart = abs(gap) > 0.5 * footprints[point] or squared > reach * reach
                if cosine < SAME_SURFACE_COSINE or apart:
                    continue
                across = abs(pixels[other] - y * width - column)
                weight = (radius + 1.0 - abs(y - row)) * (radius + 1.0 - across)
                total += weight
                for channel in range(values.shape[1]):
                    blurred[index, channel] += weight * values[other, channel]
        for channel in range(values.shape[1]):
            blurred[index, channel] /= total
