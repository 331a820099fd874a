"""The baked light that a placement works from: at the candidates, and at evaluation points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.stats import qmc

from lightkiln.bake.buried import find_buried
from lightkiln.bake.plan import region_of
from lightkiln.errors import LightkilnError
from lightkiln.maths.box import Box
from lightkiln.probes import candidates
from lightkiln.progress import progress, warn
from lightkiln.settings.bake import RegionSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.place import FEWEST_PROBES, SurveySettings
from lightkiln.trace.tracer import Tracer

_GRID_POINTS = 3000
_GRID_POINTS_A_PROBE = 10
_POINTS_A_CANDIDATE = 6
_FEWEST_POINTS = 4096
# Noise averages out over many evaluation points, so each gets this share of a candidate's paths.
_POINT_PATH_SHARE = 0.25
_PATHS_A_STEP = 1 << 20
_BOUNCES_TO_LIGHT = 64


@dataclass(frozen=True, eq=False)
class Survey:
    positions: np.ndarray
    """The candidates, all in free space."""
    light: np.ndarray
    """Their radiance SH, [N, 3, 9]."""
    anchors: np.ndarray
    """Candidates that every layout keeps, so that it covers the boxes."""
    points: np.ndarray
    point_light: np.ndarray
    boxes: tuple[Box, ...]
    cell_size: float


def survey_scene(
    tracer: Tracer, lighting: LightingSettings, settings: SurveySettings, probes: int = 0
) -> Survey:
    """Find and bake the candidates, of which there must be at least `probes`."""
    rng = np.random.default_rng(settings.seed)
    boxes = tuple(Box.of(box[:3], box[3:]).storable() for box in settings.bounds)
    boxes = boxes or (region_of(tracer, RegionSettings(mode="sh")),)
    space = FreeSpace(tracer, boxes, rng)
    wanted = max(_GRID_POINTS, _GRID_POINTS_A_PROBE * probes) / max(space.share, 0.1)
    cell = settings.cell_size or candidates.cell_size_for(
        boxes, min(wanted, 0.5 * candidates.MAX_CANDIDATES)
    )
    grid = candidates.grid_points(boxes, cell, rng)
    points = space.sample(max(_POINTS_A_CANDIDATE * len(grid), _FEWEST_POINTS))
    positions = candidates.into_free_space(tracer, grid, points, cell)
    positions = positions[space.holds(positions)]
    if len(positions) < (needed := max(probes, FEWEST_PROBES)):
        raise LightkilnError(
            f"{tracer.scene.path}: a cell size of {cell:g} gives {len(positions):,} candidates in "
            f"free space, too few for {needed:,} probes; lower --cell-size, or give larger "
            "--bounds"
        )

    point_spp = max(1, int(settings.spp * _POINT_PATH_SHARE))
    light = bake_probes(tracer, lighting, positions, settings.spp, 2 * settings.seed)
    point_light = bake_probes(tracer, lighting, points, point_spp, 2 * settings.seed + 1)
    if not light.any():
        warn(
            "no light reaches the bounds, so any layout of probes is as good as another; check "
            "--bounds, and the scene's lights or --sky"
        )
    anchors = candidates.anchors_of(positions, boxes, cell)
    return Survey(positions, light, anchors, points, point_light, boxes, cell)


def bake_probes(
    tracer: Tracer, lighting: LightingSettings, positions: np.ndarray, spp: int, seed: int
) -> np.ndarray:
    """Radiance SH of bands 0 to 2, [N, 3, 9]."""
    light, step = np.empty((len(positions), 3, 9)), max(64, _PATHS_A_STEP // spp)
    with progress(f"baking {len(positions):,} points", len(positions)) as advance:
        for start in range(0, len(positions), step):
            batch = positions[start : start + step]
            light[start : start + step] = tracer.radiance_sh(
                batch,
                spp=spp,
                bounces=lighting.bounces,
                direct=lighting.direct,
                seed=seed % 2**32,
                first_index=start,
                coefficients=9,
            ).values
            advance(len(batch))
    return light


def is_free(tracer: Tracer, positions: np.ndarray) -> np.ndarray:
    return ~find_buried(tracer, positions)


class FreeSpace:
    """The part of some boxes that is not inside or behind geometry."""

    def __init__(self, tracer: Tracer, boxes: Sequence[Box], rng: np.random.Generator) -> None:
        self._tracer, self._boxes, self._rng = tracer, boxes, rng
        census = self._spread(_FEWEST_POINTS)
        free = is_free(tracer, census)
        self._inside_out = (
            free.mean() < 0.5 and self._in_lit_hollow(census[~free][:64]).mean() > 0.5
        )
        if self._inside_out:
            warn(
                "the space to fill is lit, but enclosed by back faces, so it is treated as a room "
                "whose walls face outward; if it is a solid object, give other --bounds"
            )
            free = self.holds(census)
        self.share = float(free.mean())
        if self.share * len(census) < 16:
            raise LightkilnError(
                f"{tracer.scene.path}: the bounds are inside or behind geometry, with next to no "
                "free space for probes; give bounds around the space that objects move in"
            )

    def holds(self, positions: np.ndarray) -> np.ndarray:
        free = is_free(self._tracer, positions)
        if self._inside_out:
            free[~free] = self._in_lit_hollow(positions[~free])
        return free

    def sample(self, attempts: int) -> np.ndarray:
        points = self._spread(attempts)
        return points[self.holds(points)]

    def _spread(self, count: int) -> np.ndarray:
        """Evenly through the boxes' union: an overlap belongs to the first box that has it."""
        volumes = np.array([box.extent.prod() for box in self._boxes])
        parts = []
        for index, box in enumerate(self._boxes):
            share = int(np.ceil(count * volumes[index] / volumes.sum()))
            points = box.minimum + box.extent * qmc.Halton(3, rng=self._rng).random(share)
            for earlier in self._boxes[:index]:
                points = points[~earlier.contains(points)]
            parts.append(points)
        return np.vstack(parts)

    def _in_lit_hollow(self, positions: np.ndarray) -> np.ndarray:
        """The inside of a solid is black; a lit hollow is a room whose faces point outward."""
        floored = self._tracer.intersect(positions, np.array([0.0, -1.0, 0.0])).found
        return floored & self._tracer.reaches_light(positions, _BOUNCES_TO_LIGHT)
