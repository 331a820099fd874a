"""Choosing the points of a bake."""

from collections.abc import Callable

import numpy as np

from lightkiln.bake.buried import dig_out
from lightkiln.bake.even import AreaSampler, cell_centres, grid_shape, random_in
from lightkiln.bake.points import Batch, Points, collect
from lightkiln.bake.viewpoints import guessed_viewpoints, known_viewpoints
from lightkiln.bake.walks import Walker
from lightkiln.errors import LightkilnError
from lightkiln.maths.box import Box
from lightkiln.progress import say, warn
from lightkiln.settings.bake import BakeSettings, RegionSettings
from lightkiln.trace.tracer import Tracer

# The share of a visibility-driven bake that is spread evenly, for players who leave the path.
COVERAGE = 0.1
_THINNEST_PROBE_REGION = 0.1


def plan_points(tracer: Tracer, settings: BakeSettings) -> Points:
    rng = np.random.default_rng(settings.seed)
    region = region_of(tracer, settings)
    count, on_surfaces = settings.samples, settings.mode == "surface"
    if settings.sampling == "grid":
        return _grid(tracer, region, count)

    positions, normals = np.empty((count, 3)), np.empty((count, 3), np.float32)
    filled = 0
    if settings.sampling == "visible":
        seen = count - int(count * COVERAGE)
        filled = _walk(tracer, settings, rng, positions[:seen], normals[:seen])
    probes = _RandomProbes(tracer, region, count - filled, rng)
    draw: Callable[[int], Batch] = probes.draw
    if on_surfaces:
        surfaces = AreaSampler(tracer, region, rng)
        draw = surfaces.open_sides if settings.sampling == "visible" else surfaces.fronts
    if filled + collect(draw, positions[filled:], normals[filled:]) < count:
        raise _nothing_within(tracer, region)
    _report_buried(probes.moved, probes.dropped)
    return Points(positions, normals if on_surfaces else None, region, probes.moved, probes.dropped)


def visible_points(
    tracer: Tracer, settings: RegionSettings, count: int, rng: np.random.Generator
) -> Points:
    """Only points that viewpoints can reach."""
    positions, normals = np.empty((count, 3)), np.empty((count, 3), np.float32)
    region = region_of(tracer, settings)
    if _walk(tracer, settings, rng, positions, normals) < count:
        raise _nothing_within(tracer, region)
    return Points(positions, normals if settings.mode == "surface" else None, region)


def region_of(tracer: Tracer, settings: RegionSettings) -> Box:
    """The box that is baked, and that the network spans."""
    if settings.bounds is not None:
        return Box.of(settings.bounds[:3], settings.bounds[3:]).storable()
    box = tracer.scene.box
    if settings.mode == "sh":
        # Probes need air: above a flat ground, and wherever the user says that players go.
        headroom = np.maximum(_THINNEST_PROBE_REGION * box.extent.max() - box.extent, 0)
        corners = [box.minimum - headroom * (0.5, 0, 0.5), box.maximum + headroom * (0.5, 1, 0.5)]
        box = Box.around(np.vstack([*corners, np.reshape(settings.volumes, (-1, 3))]))
    return box.storable()


def _walk(
    tracer: Tracer,
    settings: RegionSettings,
    rng: np.random.Generator,
    positions: np.ndarray,
    normals: np.ndarray,
) -> int:
    region = region_of(tracer, settings)

    def walk_from(viewpoints: tuple[np.ndarray, np.ndarray]) -> int:
        walker = Walker(tracer, region, viewpoints, rng)
        draw = walker.surfaces if settings.mode == "surface" else walker.probes
        return collect(draw, positions, normals)

    known = known_viewpoints(tracer, settings, rng)
    if len(known[0]):
        if walk_from(known) == len(positions):
            return len(positions)
        warn("no camera or viewpoint sees into the baked box; sampling from free space in it")
    return walk_from(guessed_viewpoints(tracer, region, rng))


class _RandomProbes:
    def __init__(self, tracer: Tracer, region: Box, count: int, rng: np.random.Generator) -> None:
        self._tracer, self._region, self._rng, self._wanted = tracer, region, rng, count
        self._reach = _spacing(region, max(count, 1))
        self.moved = self.dropped = 0

    def draw(self, attempts: int) -> Batch:
        candidates = random_in(self._region, attempts, self._rng)
        positions, moved, buried = _rescue(self._tracer, self._region, candidates, self._reach)
        used = np.cumsum(~buried) - ~buried < self._wanted
        self.moved += int((moved & used).sum())
        self.dropped += int((buried & used).sum())
        self._wanted -= int((~buried & used).sum())
        return positions[~buried], np.zeros_like(positions[~buried])


def _grid(tracer: Tracer, region: Box, count: int) -> Points:
    cells = cell_centres(region, grid_shape(region, count))
    positions, moved, buried = _rescue(tracer, region, cells, _spacing(region, count))
    _report_buried(int(moved.sum()), int(buried.sum()))
    return Points(positions[~buried], None, region, int(moved.sum()), int(buried.sum()))


def _rescue(
    tracer: Tracer, region: Box, candidates: np.ndarray, reach: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    positions, moved, buried = dig_out(tracer, candidates, reach)
    if (moved | buried).mean() > 0.95:
        # A room with its faces turned outward is likelier than a box of solid rock.
        return candidates, np.zeros_like(moved), np.zeros_like(buried)
    outside = moved & ~region.contains(positions)
    return positions, moved & ~outside, buried | outside


def _spacing(region: Box, count: int) -> float:
    return float((region.extent / grid_shape(region, count)).max())


def _report_buried(moved: int, dropped: int) -> None:
    if moved or dropped:
        say(f"{moved + dropped:,} probes were buried: {moved:,} moved, {dropped:,} dropped")


def _nothing_within(tracer: Tracer, region: Box) -> LightkilnError:
    def corners(box: Box) -> str:
        return ",".join(f"{value:.6g}" for value in (*box.minimum, *box.maximum))

    return LightkilnError(
        f"{tracer.scene.path}: nothing to bake within the bounds {corners(region)}; "
        f"the scene spans {corners(tracer.scene.box)}"
    )
