"""Path-traced pictures to hold networks against, and their files.

A reference is traced at the very points where a network is asked, so the two pictures differ
by irradiance alone. It is kept as two independent halves, whose difference is its own noise.
"""

import hashlib
import io
import zipfile
import zlib
from pathlib import Path

import numpy as np

from lightkiln.formats.atomic import check_writable, write_bytes
from lightkiln.progress import Advance, progress
from lightkiln.render.denoise import blur_along_surfaces, denoiser_for, open_image_denoise
from lightkiln.render.shading import shading_digest
from lightkiln.render.shots import Shot, plan_shots
from lightkiln.render.view import View
from lightkiln.settings.capture import CaptureSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.tracer import Tracer

_VERSION = 1
# Beyond any seed that a bake accepts, so that a network cannot have learnt this noise.
_SEEDS = (2**32 + 101, 2**32 + 102)
_PATHS_A_STEP = 1 << 20
_HALF_PEAK = 2.0**15


def render_references(
    tracer: Tracer, lighting: LightingSettings, settings: CaptureSettings, folder: Path
) -> None:
    """Write a file for each camera into `folder`, for `capture` to use."""
    shots = plan_shots(tracer, lighting, settings) if settings.reference_spp else []
    check_writable(folder / "reference.npz")
    folder.mkdir(parents=True, exist_ok=True)
    with progress("references", sum(reference_work(s, settings) for s in shots)) as advance:
        for shot in shots:
            packed, scale = _pack(
                trace_reference(tracer, shot.trace(tracer), lighting, settings, advance)
            )
            key = _key(tracer, shot, lighting, settings)
            file = io.BytesIO()
            np.savez(file, version=_VERSION, key=key, halves=packed, scale=scale)
            write_bytes(folder / f"{shot.name}.npz", file.getvalue())


def read_reference(
    folder: Path, tracer: Tracer, shot: Shot, lighting: LightingSettings, settings: CaptureSettings
) -> np.ndarray | None:
    """What `trace_reference` gave; None if the file is missing, damaged or from other inputs."""
    key = _key(tracer, shot, lighting, settings)
    try:
        with (folder / f"{shot.name}.npz").open("rb") as file, np.load(file) as stored:
            if stored["version"] != _VERSION or stored["key"] != key:
                return None
            return stored["halves"] * stored["scale"]
    except (OSError, ValueError, KeyError, EOFError, TypeError, zipfile.BadZipFile, zlib.error):
        return None


def reference_work(shot: Shot, settings: CaptureSettings) -> int:
    """The amount by which `trace_reference` advances."""
    return shot.pixels * settings.reference_spp


def trace_reference(
    tracer: Tracer,
    view: View,
    lighting: LightingSettings,
    settings: CaptureSettings,
    advance: Advance = lambda amount: None,
) -> np.ndarray:
    """Two estimates [2, height, width, 3] of the reflected light, without the direct light."""
    spp, count = (settings.reference_spp + 1) // 2, len(view.pixels)
    values = np.empty((count, 2, 3), np.float32)
    step, pixels_done = max(64, _PATHS_A_STEP // spp), 0
    for start in range(0, count, step):
        rows = slice(start, start + step)
        points = view.positions[rows], view.normals[rows]
        for half, seed in enumerate(_SEEDS):
            values[rows, half] = tracer.irradiance(
                *points, spp=spp, bounces=lighting.bounces, seed=seed, first_index=start
            ).values
        reached = int(view.pixels[rows][-1])
        advance((reached - pixels_done) * settings.reference_spp)
        pixels_done = reached
    advance((view.size[0] * view.size[1] - pixels_done) * settings.reference_spp)
    denoiser, light = denoiser_for(settings), values.reshape(count, 6)
    if denoiser == "blur":
        light = blur_along_surfaces(view, light, settings.reference_blur)
    halves = [view.reflect(light[:, :3]), view.reflect(light[:, 3:])]
    if denoiser == "oidn":
        halves = [open_image_denoise(view, half) for half in halves]
    # Rounded as in a file, so that scores do not depend on whether there was one.
    packed, scale = _pack(np.stack(halves))
    return packed * scale


def _pack(halves: np.ndarray) -> tuple[np.ndarray, np.float32]:
    """fp16 values and a power of two to scale them by."""
    scale = np.float32(2.0 ** np.frexp(max(float(halves.max()), 1e-20))[1] / _HALF_PEAK)
    return (halves / scale).astype(np.float16), scale


def _key(tracer: Tracer, shot: Shot, lighting: LightingSettings, settings: CaptureSettings) -> str:
    numbers = (lighting.bounces, settings.reference_spp, settings.reference_blur)
    looks = denoiser_for(settings), shading_digest(tracer.scene)
    return hashlib.sha256(repr((tracer.digest(), shot, numbers, looks)).encode()).hexdigest()
