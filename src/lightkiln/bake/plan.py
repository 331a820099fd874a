"""Choosing the points of a bake."""

from collections.abc import Callable
from functools import partial

import numpy as np

from lightkiln.bake.buried import dig_out
from lightkiln.bake.even import AreaSampler, cell_centres, grid_shape, random_in
from lightkiln.bake.normals import as_if_mapped, facing_anywhere
from lightkiln.bake.points import Batch, Points, collect
from lightkiln.bake.viewpoints import guessed_viewpoints, viewpoints_of
from lightkiln.bake.walks import Walker
from lightkiln.errors import LightkilnError
from lightkiln.level.play_area import play_area
from lightkiln.maths.box import Box
from lightkiln.progress import say, warn
from lightkiln.settings.bake import BakeSettings, RegionSettings
from lightkiln.trace.tracer import Tracer

# The share of a visibility-driven bake that is spread evenly, for players who leave the path.
COVERAGE = 0.1
# The share that goes to distant ground, where there is any.
DISTANT = 0.02
# The share of a volume bake that is off the surfaces.
IN_THE_AIR = 0.4
_CHUNK = 1 << 18
_GAP_IN_A_BOX = 0.01
# A box's shortest side over its longest. A network's cells have its box's shape, and in the air
# flat ones are wasted.
_THINNEST = {"sh": 0.1, "volume": 0.3}
# In players' heights.
_AROUND_A_PLACE, _GAP = 4.0, 0.08


def plan_points(tracer: Tracer, settings: BakeSettings) -> Points:
    rng = np.random.default_rng(settings.seed)
    region, count = region_of(tracer, settings), settings.samples
    if settings.sampling == "grid":
        return _grid(tracer, region, count)

    positions, normals = np.empty((count, 3)), np.empty((count, 3), np.float32)
    in_air = {"surface": 0, "volume": int(count * IN_THE_AIR), "sh": count}[settings.mode]
    walls, air = slice(0, count - in_air), slice(count - in_air, count)
    planner = _Planner(tracer, settings, region, rng)
    planner.on_surfaces(positions[walls], normals[walls])
    moved, dropped = planner.in_the_air(positions[air], normals[air])
    if settings.mode == "sh":
        _report_buried(moved, dropped)
        return Points(positions, None, region, moved, dropped)

    gap = min(_GAP * play_area(tracer).player_height, _GAP_IN_A_BOX * region.diagonal)
    for start in range(0, count, _CHUNK):
        rows = slice(start, min(start + _CHUNK, walls.stop))
        normals[rows] = as_if_mapped(normals[rows], rng)
        rows = slice(max(start, air.start), start + _CHUNK)
        normals[rows] = facing_anywhere(tracer, positions[rows], gap, planner.backs_show, rng)
    return Points(positions, normals, region)


def visible_points(
    tracer: Tracer,
    settings: RegionSettings,
    count: int,
    rng: np.random.Generator,
    *,
    in_the_air: bool | None = None,
) -> Points:
    """Only points that players can see: on faces, with their normals, or else in the air."""
    in_the_air = settings.mode == "sh" if in_the_air is None else in_the_air
    positions, normals = np.empty((count, 3)), np.empty((count, 3), np.float32)
    region = region_of(tracer, settings)
    walker = _walker(tracer, settings, region, rng)
    if collect(walker.probes if in_the_air else walker.surfaces, positions, normals) < count:
        raise _nothing_within(tracer, region)
    return Points(positions, None if in_the_air else normals, region)


def region_of(tracer: Tracer, settings: RegionSettings) -> Box:
    """The box that is baked, and that the network spans."""
    if settings.bounds is not None:
        return Box.of(settings.bounds[:3], settings.bounds[3:]).storable()
    box, whole = play_area(tracer).box, tracer.scene.box
    if box != whole:
        box = _with_added_places(tracer, settings, box)
    if settings.mode != "surface":
        # Probes need air: above a flat ground, and wherever the user says that players go.
        headroom = np.maximum(_THINNEST[settings.mode] * box.extent.max() - box.extent, 0)
        corners = [box.minimum - headroom * (0.5, 0, 0.5), box.maximum + headroom * (0.5, 1, 0.5)]
        box = Box.around(np.vstack([*corners, np.reshape(settings.volumes, (-1, 3))]))
    return box.storable()


def _with_added_places(tracer: Tracer, settings: RegionSettings, box: Box) -> Box:
    area, whole = play_area(tracer), tracer.scene.box
    cameras = np.array([camera.position for camera in tracer.scene.cameras]).reshape(-1, 3)
    near = box.grown(0.5 * box.diagonal).contains(cameras)
    given = (np.reshape(places, (-1, 3)) for places in (settings.viewpoints, settings.volumes))
    places = np.vstack([cameras[near & (area.sight(tracer, cameras) > 0)], *given])
    around = np.vstack([places + side * _AROUND_A_PLACE * area.player_height for side in (-1, 1)])
    corners = [box.minimum, box.maximum, np.clip(around, whole.minimum, whole.maximum)]
    return Box.around(np.vstack(corners))


def _walker(
    tracer: Tracer, settings: RegionSettings, region: Box, rng: np.random.Generator
) -> Walker:
    walk_from = partial(Walker, tracer, region, rng=rng, lights_surfaces=settings.mode == "sh")
    known = viewpoints_of(tracer, settings, region, rng)
    if len(known.positions):
        walker = walk_from(known)
        draw = walker.probes if settings.mode == "sh" else walker.surfaces
        if collect(draw, *np.empty((2, 1, 3))):
            return walker
        warn(
            "no camera or viewpoint sees into the baked box, so lightkiln guesses where players "
            "stand in it; give --viewpoint (bake.viewpoints) to say where, or check --bounds "
            "(bake.bounds)"
        )
    return walk_from(guessed_viewpoints(tracer, region, rng))


class _Planner:
    """Fills arrays with points: most where players look, a few far off, and the rest evenly."""

    def __init__(
        self, tracer: Tracer, settings: BakeSettings, region: Box, rng: np.random.Generator
    ) -> None:
        self._tracer, self._settings, self._region, self._rng = tracer, settings, region, rng
        self._walker = None
        if settings.sampling == "visible":
            self._walker = _walker(tracer, settings, region, rng)
        self.backs_show = bool(self._walker and self._walker.sees_backs())

    def on_surfaces(self, positions: np.ndarray, normals: np.ndarray) -> None:
        if len(positions):
            filled = self._start(False, positions, normals)
            surfaces = AreaSampler(self._tracer, self._region, self._rng)
            open_sides = partial(surfaces.open_sides, backs_show=self.backs_show)
            draw = open_sides if self._walker else surfaces.fronts
            self._finish(draw, positions[filled:], normals[filled:])

    def in_the_air(self, positions: np.ndarray, normals: np.ndarray) -> tuple[int, int]:
        """Returns how many were buried and moved, and how many buried and dropped."""
        filled = self._start(True, positions, normals)
        probes = _RandomProbes(self._tracer, self._region, len(positions) - filled, self._rng)
        self._finish(probes.draw, positions[filled:], normals[filled:])
        return probes.moved, probes.dropped

    def _start(self, in_air: bool, positions: np.ndarray, normals: np.ndarray) -> int:
        count, filled = len(positions), 0
        if self._walker:
            draw = self._walker.probes if in_air else self._walker.surfaces
            seen = count - int(count * COVERAGE)
            filled = collect(draw, positions[:seen], normals[:seen])
        whole = self._tracer.scene.box
        near = self._region.grown(self._tracer.epsilon + 1e-6 * whole.diagonal)
        has_distance = not near.contains(np.array([whole.minimum, whole.maximum])).all()
        if count and has_distance and self._settings.bounds is None:
            far = slice(filled, filled + int(count * DISTANT))
            draw = partial(self._distant, AreaSampler(self._tracer, whole, self._rng), in_air)
            filled += collect(draw, positions[far], normals[far])
        return filled

    def _distant(self, surfaces: AreaSampler, in_air: bool, attempts: int) -> Batch:
        """Points beyond the box. A network clamps them to its sides, which so learn their light."""
        tracer = self._tracer
        points, fronts = surfaces.fronts(attempts)
        if in_air:
            heights = self._rng.uniform(0.01, 1, (len(points), 1)) * play_area(tracer).player_height
            points = points + fronts * heights
        outside = ~self._region.contains(points)
        kept = outside & tracer.reaches_light(points + fronts * tracer.epsilon, 2)
        return points[kept], fronts[kept]

    def _finish(
        self, draw: Callable[[int], Batch], positions: np.ndarray, normals: np.ndarray
    ) -> None:
        if collect(draw, positions, normals) < len(positions):
            raise _nothing_within(self._tracer, self._region)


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
        say(
            f"{moved + dropped:,} probes were buried inside solid objects: {moved:,} moved out, "
            f"{dropped:,} dropped"
        )


def _nothing_within(tracer: Tracer, region: Box) -> LightkilnError:
    def corners(box: Box) -> str:
        return ",".join(f"{value:.6g}" for value in (*box.minimum, *box.maximum))

    return LightkilnError(
        f"{tracer.scene.path}: nothing to bake within the bounds {corners(region)}; "
        f"the scene spans {corners(tracer.scene.box)}"
    )
