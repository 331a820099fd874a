"""The three kinds of point that a game asks about."""

import numpy as np

from lightkiln.bake.buried import find_buried
from lightkiln.bake.normals import tilted
from lightkiln.bake.plan import region_of, visible_points
from lightkiln.bake.points import Points
from lightkiln.maths.vectors import random_directions
from lightkiln.settings.bake import RegionSettings
from lightkiln.trace.tracer import Tracer

# As by a normal map.
_TILT = np.radians(25)
# If more seem buried than this, the level has its faces turned outward.
_STRAYS = 0.1


def points_of_every_kind(
    tracer: Tracer, settings: RegionSettings, count: int, rng: np.random.Generator
) -> Points:
    """In thirds, in the order of `scores.KINDS`."""
    face, mapped, free = map(len, np.array_split(np.arange(count), 3))
    anywhere = settings.model_copy(update={"mode": "volume"})
    walls = visible_points(tracer, anywhere, face + mapped, rng)
    air = visible_points(tracer, anywhere, 2 * free, rng, in_the_air=True).positions
    # A walk can slip through a crack into a solid, where no moving object goes.
    buried = find_buried(tracer, air)
    air = air[np.argsort(buried & (buried.mean() < _STRAYS), kind="stable")[:free]]
    assert walls.normals is not None
    turned = tilted(walls.normals[face:], _TILT, rng)
    normals = np.vstack([walls.normals[:face], turned, random_directions(rng, free)])
    positions = np.vstack([walls.positions, air])
    return Points(positions, normals.astype(np.float32), region_of(tracer, settings))
