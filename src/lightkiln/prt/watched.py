"""Where players look, which is where a transfer spends its detail."""

from dataclasses import dataclass

import numpy as np

from lightkiln.bake.plan import visible_points
from lightkiln.errors import LightkilnError
from lightkiln.maths.vectors import cosine_directions, random_directions
from lightkiln.prt.transfer import Grid
from lightkiln.settings.bake import RegionSettings
from lightkiln.trace.tracer import Tracer

_IN_THE_AIR = 0.3
_LOOKS_FOR_SKY = 4
# Of the points that are drawn, so many for each probe decide where the detail goes.
_POINTS_A_PROBE = 16


@dataclass(frozen=True, eq=False)
class Watched:
    """Points in random order: just off surfaces with their normals, and in the air with any."""

    positions: np.ndarray
    normals: np.ndarray
    on_surface: np.ndarray


def watched_points(
    tracer: Tracer, bounds: tuple[float, ...] | None, count: int, rng: np.random.Generator
) -> Watched:
    """Fewer than `count` where the box has no surface or no air that can be seen."""
    region, in_air = RegionSettings(bounds=bounds), int(_IN_THE_AIR * count)
    positions, normals = np.zeros((count, 3)), random_directions(rng, count)
    on_surface, found = np.arange(count) >= in_air, np.zeros(count, bool)
    for rows in filter(np.any, (on_surface, ~on_surface)):
        try:
            points = visible_points(tracer, region, int(rows.sum()), rng, in_the_air=bool(rows[0]))
        except LightkilnError:
            continue
        positions[rows], found[rows] = points.positions, True
        if points.normals is not None:
            normals[rows] = points.normals
            positions[rows] += tracer.epsilon * points.normals
    order = rng.permutation(np.flatnonzero(found))
    return Watched(positions[order], normals[order], on_surface[order])


def sunny_cells(
    tracer: Tracer, grid: Grid, watched: Watched, rng: np.random.Generator
) -> np.ndarray:
    """For each probe, whether a watched surface in the cell above it sees both sky and walls.

    A shadow's edge can cross those, and the patch of sun is then most of a room's light.
    """
    rows = np.flatnonzero(watched.on_surface[: _POINTS_A_PROBE * len(grid)])
    rows = rows.repeat(_LOOKS_FOR_SKY)
    ways = cosine_directions(rng, watched.normals[rows])
    clear = tracer.transmittance(watched.positions[rows], ways).any(axis=1)
    cells = grid.cells_of(watched.positions[rows])
    sky, walls = (
        np.bincount(cells[seen & (cells >= 0)], minlength=len(grid)) for seen in (clear, ~clear)
    )
    return (sky > 0) & (walls > sky)
