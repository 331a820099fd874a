"""How far relit irradiance is from the path tracer's, where viewpoints can reach."""

import numpy as np

from lightkiln.bake.plan import visible_points
from lightkiln.maths.measures import energy_ratio, relative_l1
from lightkiln.maths.vectors import random_directions
from lightkiln.prt.daylight import at_hour
from lightkiln.prt.lighting import lighting_of
from lightkiln.prt.relight import Relighter
from lightkiln.prt.sample import irradiance_at
from lightkiln.settings.bake import RegionSettings
from lightkiln.trace.tracer import Tracer

HOURS = {"morning": 9, "noon": 12, "afternoon": 15}
_POINTS, _PATHS, _BOUNCES = 256, 2048, 16


def score_day(
    tracer: Tracer, relighter: Relighter, bounds: tuple[float, ...] | None
) -> dict[str, dict[str, float]]:
    rng, transfer = np.random.default_rng(0), relighter.transfer
    region = RegionSettings(mode="sh", bounds=bounds)
    positions = visible_points(at_hour(tracer, 12), region, _POINTS, rng).positions
    normals = random_directions(rng, _POINTS)
    scores = {}
    for name, hour in HOURS.items():
        lit = at_hour(tracer, hour, mirrored=transfer.unity_axes)
        truth = lit.irradiance(positions, normals, spp=_PATHS, bounces=_BOUNCES).values
        coefficients = relighter.converge(lighting_of(lit.scene.lights, lit.sky))
        got = irradiance_at(transfer, coefficients, positions, normals)
        scores[name] = {
            "relative_l1": relative_l1(got, truth),
            "energy_ratio": energy_ratio(got, truth),
        }
    return scores
