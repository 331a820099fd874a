"""How far relit irradiance is from the path tracer's, where viewpoints can reach."""

import numpy as np

from lightkiln.bake.plan import visible_points
from lightkiln.maths.measures import energy_ratio, mean_point_error, relative_l1
from lightkiln.maths.vectors import fibonacci_sphere, random_directions
from lightkiln.prt.daylight import at_hour
from lightkiln.prt.lighting import lighting_of
from lightkiln.prt.relight import Relighter
from lightkiln.prt.sample import irradiance_at
from lightkiln.settings.bake import RegionSettings
from lightkiln.trace.tracer import Tracer

HOURS = {"morning": 9, "noon": 12, "afternoon": 15}
_POINTS, _PATHS, _BOUNCES = 384, 1024, 16
# As a share of the spacing.
_CLOSE = 0.25


def score_day(
    tracer: Tracer, relighter: Relighter, bounds: tuple[float, ...] | None
) -> dict[str, dict[str, dict[str, float]]]:
    """By hour, then by place: no grid resolves the light just beside a surface."""
    rng, transfer = np.random.default_rng(0), relighter.transfer
    region = RegionSettings(mode="sh", bounds=bounds)
    positions = visible_points(at_hour(tracer, 12), region, _POINTS, rng).positions
    normals = random_directions(rng, _POINTS)
    around = tracer.intersect(
        positions[:, None], fibonacci_sphere(64), _CLOSE * transfer.grid.spacing
    )
    is_close = around.found.reshape(_POINTS, -1).any(axis=1)
    scores = {}
    for name, hour in HOURS.items():
        lit = at_hour(tracer, hour, mirrored=transfer.unity_axes)
        truth = lit.irradiance(positions, normals, spp=_PATHS, bounces=_BOUNCES).values
        coefficients = relighter.converge(lighting_of(lit.scene.lights, lit.sky))
        got = irradiance_at(transfer, coefficients, positions, normals)
        scores[name] = {
            place: {
                "relative_l1": relative_l1(got[rows], truth[rows]),
                "mean_point_error": mean_point_error(got[rows], truth[rows]),
                "energy_ratio": energy_ratio(got[rows], truth[rows]),
            }
            for place, rows in (("free_space", ~is_close), ("by_surfaces", is_close))
            if rows.any()
        }
    return scores
