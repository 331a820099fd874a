"""Noticing walls too thin for SH probes, which have no normal to tell one side from the other."""

import numpy as np

from lightkiln.bake.buried import find_buried
from lightkiln.bake.plan import visible_points
from lightkiln.level.play_area import play_area
from lightkiln.progress import warn
from lightkiln.settings.bake import RegionSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.tracer import Tracer

_POINTS, _PATHS = 1024, 32
# As a share of the box's diagonal.
_THIN = 0.001
_CONTRAST, _SHARE_OF_WALLS = 4.0, 0.05


def warn_of_thin_walls(
    tracer: Tracer, lighting: LightingSettings, settings: RegionSettings
) -> None:
    walls = visible_points(tracer, settings, _POINTS, np.random.default_rng(0), in_the_air=False)
    assert walls.normals is not None
    step = walls.normals * (_THIN * walls.box.diagonal + tracer.epsilon)
    near, far = (
        tracer.radiance_sh(side, spp=_PATHS, bounces=lighting.bounces).values[:, :, 0].sum(axis=1)
        for side in (walls.positions + step, walls.positions - step)
    )
    behind = (walls.positions - step)[far > _CONTRAST * near]
    behind = behind[walls.box.contains(behind)]
    # Probes go where players look, even if that is at the back of a one-sided wall.
    sampled = ~find_buried(tracer, behind) | (play_area(tracer).sight(tracer, behind) > 0)
    if (share := sampled.sum() / _POINTS) > _SHARE_OF_WALLS:
        warn(
            f"{tracer.scene.path or 'the scene'}: {share:.0%} of what players see is on thin "
            "walls with far more light behind them, and in sh mode that light leaks through as "
            "bright streaks; --mode volume (bake.mode) keeps the two sides apart"
        )
