"""Baking light at planned or given points."""

import hashlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from lightkiln import __version__
from lightkiln.bake.checkpoint import BakeCheckpoint
from lightkiln.bake.plan import plan_points
from lightkiln.bake.points import Points
from lightkiln.bake.thin_walls import warn_of_thin_walls
from lightkiln.formats.samples import Samples
from lightkiln.level.remarks import remark_on_play_area
from lightkiln.progress import progress, say, warn
from lightkiln.settings.bake import BakeSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.cache_cells import NO_CACHE
from lightkiln.trace.tracer import Tracer

# A few seconds of work: the step of progress, and the most that a kill can lose.
PATHS_A_BLOCK = 1 << 22
_ROWS_A_BLOCK = 1 << 18
_FEWEST_ROWS_A_BLOCK = 64
_WORTH_A_CACHE, _PATHS_A_CACHE_PATH, _CACHE_PATHS = 1 << 20, 64, (1 << 17, 1 << 20)


def bake(
    tracer: Tracer,
    lighting: LightingSettings,
    settings: BakeSettings,
    checkpoint: Path | None = None,
    points: Points | None = None,
) -> Samples:
    """Bake `points`, or those that `settings` plan, resuming from the folder `checkpoint`."""
    origin = {} if points is None else {"given_points": True, "tilted_normals": False}
    points = prepared_points(tracer, lighting, settings) if points is None else points
    values, variance = trace_points(
        tracer, points, lighting, spp=settings.spp, seed=settings.seed, checkpoint=checkpoint
    )
    if not values.any():
        warn(
            "every sample is black: no light reaches them. Either something shuts the light out "
            "(--exclude leaves a mesh out), or all of it is the direct light of directional, point "
            "and spot lights, which is baked only with --direct"
        )
    normals = None if points.normals is None else points.as_planned(points.normals)
    positions, values, variance = map(points.as_planned, (points.positions, values, variance))
    about = describe_bake(tracer.scene.path, points, lighting, settings) | origin
    return Samples(positions, normals, values, points.box, variance, about)


def prepared_points(tracer: Tracer, lighting: LightingSettings, settings: BakeSettings) -> Points:
    """The planned points, ready to be traced in any order on any machine."""
    if settings.bounds is None and settings.sampling == "visible":
        remark_on_play_area(tracer)
    points = plan_points(tracer, settings).in_tracing_order()
    if settings.mode == "sh" and settings.sampling == "visible":
        warn_of_thin_walls(tracer, lighting, settings)
    if settings.estimator == "paths":
        return points
    return with_cache(tracer, lighting, points, settings.spp, settings.seed)


def with_cache(
    tracer: Tracer, lighting: LightingSettings, points: Points, spp: int, seed: int
) -> Points:
    """With a cache of bounced light, if the bake is large enough to repay one."""
    if lighting.bounces < 2 or len(points) * spp < _WORTH_A_CACHE:
        return points
    paths = int(np.clip(len(points) * spp // _PATHS_A_CACHE_PATH, *_CACHE_PATHS))
    rows = np.arange(paths) * len(points) // paths
    normals = None if points.normals is None else points.normals[rows]
    cache = tracer.bounce_cache(
        points.positions[rows], normals, bounces=lighting.bounces, seed=seed
    )
    return replace(points, cache=cache)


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
    blocks = blocks_of(count, spp)
    values = np.empty((count, 12 if points.normals is None else 3), np.float32)
    variance = np.empty(count, np.float32)
    store = None
    if checkpoint is not None:
        store = open_checkpoint(checkpoint, tracer, points, lighting, spp, seed)

    pending = []
    for rows in blocks:
        if stored := store and store.load(rows):
            values[rows], variance[rows] = stored
        else:
            pending.append(rows)
    resumed = count - sum(rows.stop - rows.start for rows in pending)
    if resumed:
        say(
            f"resuming from a checkpoint: {resumed:,} of {count:,} points were baked by an "
            "earlier run"
        )
    with progress(label, count, resumed) as advance:
        for rows in pending:
            block = trace_block(tracer, points.take(rows), lighting, spp, seed, rows.start)
            values[rows], variance[rows] = block
            if store and rows is not pending[-1]:
                store.save(rows, values[rows], variance[rows])
            advance(rows.stop - rows.start)
    return values, variance


def blocks_of(count: int, spp: int) -> list[slice]:
    step = min(max(PATHS_A_BLOCK // spp, _FEWEST_ROWS_A_BLOCK), _ROWS_A_BLOCK)
    return [slice(start, min(start + step, count)) for start in range(0, count, step)]


def trace_block(
    tracer: Tracer, points: Points, lighting: LightingSettings, spp: int, seed: int, first: int
) -> tuple[np.ndarray, np.ndarray]:
    """Rows of a bake from index `first` on. Their bytes do not depend on how it is cut up."""
    options: dict[str, Any] = {
        "spp": spp,
        "bounces": lighting.bounces,
        "direct": lighting.direct,
        "seed": seed,
        "first_index": first,
        "cache": points.cache or NO_CACHE,
    }
    if points.normals is None:
        estimate = tracer.radiance_sh(points.positions, **options)
        values = estimate.values.reshape(-1, 12)
    else:
        estimate = tracer.irradiance(points.positions, points.normals, **options)
        values = estimate.values
    return values.astype(np.float32), estimate.variance.astype(np.float32)


def describe_bake(
    scene: Path | None, points: Points, lighting: LightingSettings, settings: BakeSettings
) -> dict[str, Any]:
    """Provenance, with names and no paths, so that every clone writes the same bytes."""
    return {
        "lightkiln": __version__,
        "backend": "embedded",
        "scene": scene and scene.name,
        **lighting.model_dump(mode="json", include=set(LightingSettings.model_fields)),
        "envmap": lighting.envmap and lighting.envmap.name,
        **settings.model_dump(mode="json", include=set(BakeSettings.model_fields)),
        "samples": len(points),
        "tilted_normals": points.normals is not None,
        "estimator": "cached" if points.cache else "paths",
        "buried_moved": points.buried_moved,
        "buried_dropped": points.buried_dropped,
    }


def open_checkpoint(
    folder: Path, tracer: Tracer, points: Points, lighting: LightingSettings, spp: int, seed: int
) -> BakeCheckpoint:
    numbers = (tracer.digest(), lighting.bounces, lighting.direct, spp, seed)
    digest = hashlib.sha256(repr(numbers).encode() + Path(__file__).read_bytes())
    for array in (points.positions, points.normals, points.cache and points.cache.cells):
        if array is not None:
            digest.update(np.ascontiguousarray(array).data)
    return BakeCheckpoint(folder, digest.hexdigest())
