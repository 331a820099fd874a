"""A converged bake of held-out points that players can see."""

from pathlib import Path

import numpy as np

from lightkiln.bake.bake import trace_points
from lightkiln.bake.checkpoint import discard_checkpoint
from lightkiln.bake.plan import visible_points
from lightkiln.evaluate.kinds import points_of_every_kind
from lightkiln.formats.samples import Samples
from lightkiln.maths.measures import relative_l1
from lightkiln.settings.bake import RegionSettings
from lightkiln.settings.evaluate import ReferenceSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.tracer import Tracer

# Users' seeds have 32 bits, so no bake shares a point or a path with these streams.
_STREAMS = (1 << 32, 2 << 32)


def bake_reference(
    tracer: Tracer,
    lighting: LightingSettings,
    region: RegionSettings,
    settings: ReferenceSettings,
    checkpoints: Path | None = None,
    *,
    every_kind: bool = False,
) -> Samples:
    """The mean of two independent halves; provenance `noise` is its own relative L1 error.

    In volume mode, or with `every_kind`, it holds irradiance at the three kinds of point.
    """
    rng = np.random.default_rng(_STREAMS[0] + settings.seed)
    every_kind = every_kind or region.mode == "volume"
    choose = points_of_every_kind if every_kind else visible_points
    points = choose(tracer, region, settings.points, rng)
    folders = [checkpoints and checkpoints / f"reference-{half}" for half in (1, 2)]
    first, second = (
        trace_points(
            tracer,
            points,
            lighting,
            spp=settings.spp // 2,
            seed=stream + settings.seed,
            checkpoint=folders[half - 1],
            label=f"tracing the reference, half {half} of 2",
        )[0]
        for half, stream in enumerate(_STREAMS, 1)
    )
    for folder in filter(None, folders):
        discard_checkpoint(folder)
    mean = (first + second) / 2
    # Half the halves' difference is distributed as the error of their mean.
    provenance: dict[str, object] = {"spp": settings.spp, "noise": relative_l1(first, mean)}
    provenance |= {"mode": "volume"} if every_kind else {}
    positions = points.positions.astype(np.float32)
    return Samples(positions, points.normals, mean, points.box, provenance=provenance)
