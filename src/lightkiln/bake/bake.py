"""Baking light at planned or given points."""

import hashlib
from pathlib import Path
from typing import Any

import numpy as np

from lightkiln import __version__
from lightkiln.bake.checkpoint import BakeCheckpoint
from lightkiln.bake.plan import plan_points
from lightkiln.bake.points import Points
from lightkiln.formats.samples import Samples
from lightkiln.progress import progress, say, warn
from lightkiln.settings.bake import BakeSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.tracer import Tracer

__all__ = ["bake", "bake_rows", "plan_points", "trace_points"]

# A few seconds of work: the step of progress, and the most that a kill can lose.
PATHS_A_BLOCK = 1 << 22
_ROWS_A_BLOCK = 1 << 18
_FEWEST_ROWS_A_BLOCK = 64


def bake(
    tracer: Tracer,
    lighting: LightingSettings,
    settings: BakeSettings,
    checkpoint: Path | None = None,
    points: Points | None = None,
) -> Samples:
    """Bake `points`, or those that `settings` plan, resuming from the folder `checkpoint`."""
    points = plan_points(tracer, settings) if points is None else points
    values, variance = trace_points(
        tracer, points, lighting, spp=settings.spp, seed=settings.seed, checkpoint=checkpoint
    )
    if not values.any():
        warn(
            "every sample is black: no light reaches them. Direct light from directional, point "
            "and spot lights is baked only with --direct"
        )
    return _samples(tracer, points, lighting, settings, slice(None), values, variance)


def bake_rows(
    tracer: Tracer, points: Points, lighting: LightingSettings, settings: BakeSettings, rows: slice
) -> Samples:
    """One shard. However rows are split, joining the shards gives the bytes of `bake`."""
    values, variance = _trace(tracer, points, lighting, settings.spp, settings.seed, rows)
    return _samples(tracer, points, lighting, settings, rows, values, variance)


def trace_points(
    tracer: Tracer,
    points: Points,
    lighting: LightingSettings,
    *,
    spp: int,
    seed: int,
    checkpoint: Path | None = None,
    label: str = "baking",
) -> tuple[np.ndarray, np.ndarray]:
    """Values and their variance, with progress."""
    count = len(points)
    step = min(max(PATHS_A_BLOCK // spp, _FEWEST_ROWS_A_BLOCK), _ROWS_A_BLOCK)
    blocks = [slice(start, min(start + step, count)) for start in range(0, count, step)]
    values = np.empty((count, 12 if points.normals is None else 3), np.float32)
    variance = np.empty(count, np.float32)
    store = None
    if checkpoint is not None and len(blocks) > 1:
        store = BakeCheckpoint(checkpoint, _digest(tracer, points, lighting, spp, seed))

    pending = []
    for rows in blocks:
        if stored := store and store.load(rows):
            values[rows], variance[rows] = stored
        else:
            pending.append(rows)
    resumed = count - sum(rows.stop - rows.start for rows in pending)
    if resumed:
        say(f"resuming from a checkpoint: {resumed:,} of {count:,} points are done")
    with progress(label, count, resumed) as advance:
        for rows in pending:
            values[rows], variance[rows] = _trace(tracer, points, lighting, spp, seed, rows)
            if store:
                store.save(rows, values[rows], variance[rows])
            advance(rows.stop - rows.start)
    return values, variance


def _trace(
    tracer: Tracer, points: Points, lighting: LightingSettings, spp: int, seed: int, rows: slice
) -> tuple[np.ndarray, np.ndarray]:
    options: dict[str, Any] = {
        "spp": spp,
        "bounces": lighting.bounces,
        "direct": lighting.direct,
        "seed": seed,
        "first_index": rows.indices(len(points))[0],
    }
    if points.normals is None:
        estimate = tracer.radiance_sh(points.positions[rows], **options)
        values = estimate.values.reshape(-1, 12)
    else:
        estimate = tracer.irradiance(points.positions[rows], points.normals[rows], **options)
        values = estimate.values
    return values.astype(np.float32), estimate.variance.astype(np.float32)


def _samples(
    tracer: Tracer,
    points: Points,
    lighting: LightingSettings,
    settings: BakeSettings,
    rows: slice,
    values: np.ndarray,
    variance: np.ndarray,
) -> Samples:
    provenance = {
        "lightkiln": __version__,
        "backend": "embedded",
        "scene": tracer.scene.path and tracer.scene.path.name,
        **lighting.model_dump(mode="json", include=set(LightingSettings.model_fields)),
        "envmap": lighting.envmap and lighting.envmap.name,
        **settings.model_dump(mode="json", include=set(BakeSettings.model_fields)),
        "samples": len(points),
        "buried_moved": points.buried_moved,
        "buried_dropped": points.buried_dropped,
    }
    normals = (
        None if points.normals is None else points.normals[rows].astype(np.float32, copy=False)
    )
    positions = points.positions[rows].astype(np.float32)
    return Samples(positions, normals, values, points.box, variance, provenance)


def _digest(tracer: Tracer, points: Points, lighting: LightingSettings, spp: int, seed: int) -> str:
    numbers = (tracer.digest(), lighting.bounces, lighting.direct, spp, seed)
    digest = hashlib.sha256(repr(numbers).encode() + Path(__file__).read_bytes())
    for array in (points.positions, points.normals):
        if array is not None:
            digest.update(np.ascontiguousarray(array).data)
    return digest.hexdigest()
