"""The alternative to a network: L1 probes laid out and read as Unity's Adaptive Probe Volumes are.

Bricks of 4 × 4 × 4 probes split into thirds where the bake's samples are. A buried probe gets a
virtual offset, or else counts for nothing. Lookups take a normal bias. Every choice that is open
is made in the grid's favour: bricks ignore geometry that players do not see, their index takes no
memory, and the bias and weighting are those that score best on the very points being scored.

Only the probes that are read are baked, each with the paths that it would get in a whole bake,
up to 1,024.
"""

from dataclasses import asdict, dataclass, replace
from itertools import product

import numpy as np

from lightkiln.bake.bake import trace_points, with_cache
from lightkiln.bake.buried import dig_out
from lightkiln.bake.points import Points
from lightkiln.evaluate.probe_grid import BYTES_A_PROBE, quantised
from lightkiln.formats.samples import Samples
from lightkiln.maths import sh
from lightkiln.maths.measures import mean_point_error, relative_l1
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.tracer import Tracer

_CORNERS = np.array(list(product((0, 1), repeat=3)))
_PROBES_A_BRICK, _LEVELS = 64, 8
_MOST_SAMPLES = 1 << 17
# Paths beyond which a probe's noise is far below the error of reading between probes.
_CONVERGED = 1024
_NAME = (1 << 40, 1 << 20, 1)
# Walls stand at round coordinates, and a probe exactly in one would see both of its sides.
_NUDGE = 0.00137


@dataclass(frozen=True)
class Reading:
    """How probes are read at a point."""

    normal_bias: float
    """In the spacing of the brick there."""
    facing: float
    """How much less a probe behind the surface counts, from 0 to 1."""


_READINGS = [Reading(*pair) for pair in product((0.0, 0.3, 0.6, 1.0), (0.0, 0.9, 0.999))]


class AdaptiveGrid:
    def __init__(
        self,
        tracer: Tracer,
        lighting: LightingSettings,
        bake: Samples,
        size_bytes: int,
        paths: int,
        *,
        stretch: float = 1.0,
        evenness: float = 1.0,
    ) -> None:
        """`stretch` scales all bricks. With more `evenness`, large bricks split sooner."""
        self._tracer, self._lighting, self._box = tracer, lighting, bake.box.storable()
        self._side = stretch * (1 + 2 * _NUDGE) * float(self._box.extent.max())
        self._origin = np.subtract(self._box.minimum, _NUDGE * self._side)
        places = bake.positions[:: -(-len(bake) // _MOST_SAMPLES)]
        found = [np.unique(self._brick(places, n), return_counts=True) for n in range(_LEVELS)]
        worth = [counts / 3.0 ** (evenness * level) for level, (_, counts) in enumerate(found)]
        ranked = np.sort(np.concatenate(worth))[::-1]
        bricks = max(1, size_bytes // (BYTES_A_PROBE * _PROBES_A_BRICK))
        least = ranked[bricks] if bricks < len(ranked) else 0
        self._bricks = [names[own > least] for (names, _), own in zip(found, worth, strict=True)]
        self.probes = _PROBES_A_BRICK * sum(map(len, self._bricks))

        # Neighbouring bricks repeat each other's edges, and buried probes are not baked.
        distinct = [self._probes_of(level, names) for level, names in enumerate(self._bricks)]
        self._all = np.unique(np.concatenate(distinct))
        self._positions, self._valid = self._placed(self._all, distinct)
        self.spp = min(max(1, paths // max(int(self._valid.sum()), 1)), _CONVERGED)
        self._points = with_cache(
            tracer,
            lighting,
            Points(self._positions[self._valid], None, self._box),
            self.spp // 4,
            0,
        )
        self._light = np.full((len(self._all), 12), np.nan)

    def at_its_best(self, truth: Samples) -> Samples:
        """The grid's light at the points of `truth`, read in the way that suits them best."""
        reading = self._tuned(truth)
        about = {"probes": self.probes, "spp": self.spp, **asdict(reading)}
        values = self.query(truth.positions, truth.normals, reading).astype(np.float32)
        return replace(truth, values=values, provenance=about)

    def _tuned(self, truth: Samples) -> Reading:
        def error(reading: Reading) -> float:
            got = self.query(truth.positions, truth.normals, reading)
            return relative_l1(got, truth.values) + mean_point_error(got, truth.values)

        return min(_READINGS if truth.normals is not None else _READINGS[:1], key=error)

    def query(self, positions: np.ndarray, normals: np.ndarray | None, how: Reading) -> np.ndarray:
        """Irradiance where there are normals, else SH coefficients."""
        axes = np.zeros_like(positions) if normals is None else normals
        spacings = self._side / 3.0 ** (self._level_at(positions) + 1)
        biased = positions + axes * (how.normal_bias * spacings)[:, None]
        biased = np.clip(biased, self._origin, self._origin + self._side * (1 - 1e-9))
        levels, values = self._level_at(biased), np.zeros((len(positions), 12))
        for level in range(_LEVELS - 1, -1, -1):
            rows = np.flatnonzero(levels == level)
            share, low = np.modf((biased[rows] - self._origin) * (3 ** (level + 1) / self._side))
            corners = (low.astype(np.int64)[:, None] + _CORNERS) * 3 ** (_LEVELS - 1 - level)
            probes = np.searchsorted(self._all, corners @ _NAME).clip(max=len(self._all) - 1)
            weights = np.where(_CORNERS, share[:, None], 1 - share[:, None]).prod(axis=2) + 1e-9
            offsets = self._positions[probes] - positions[rows, None]
            behind = np.einsum("nkc,nc->nk", offsets, axes[rows]) < 0
            weights *= self._valid[probes] * (1 - how.facing * behind)
            totals = weights.sum(axis=1, keepdims=True)
            light = self._baked(probes)
            values[rows] = np.einsum("nk,nkc->nc", weights / np.maximum(totals, 1e-30), light)
            # With every corner buried, the brick above stands in, as dilation would.
            levels[rows[totals[:, 0] == 0]] -= 1
        return values if normals is None else sh.l1_irradiance(values, normals)

    def _brick(self, positions: np.ndarray, level: int) -> np.ndarray:
        cells = ((positions - self._origin) * (3**level / self._side)).astype(np.int64)
        return np.clip(cells, 0, 3**level - 1) @ _NAME

    def _level_at(self, positions: np.ndarray) -> np.ndarray:
        held = (np.isin(self._brick(positions, n), self._bricks[n]) for n in range(1, _LEVELS))
        return np.sum(list(held), axis=0)

    @staticmethod
    def _probes_of(level: int, bricks: np.ndarray) -> np.ndarray:
        steps = np.array(list(product(range(4), repeat=3))) @ _NAME
        return np.unique((3 * bricks[:, None] + steps) * 3 ** (_LEVELS - 1 - level))

    def _placed(self, names: np.ndarray, levels: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """Where each probe is baked, after any virtual offset, and whether it is in the open."""
        cells = np.stack([names // step % (1 << 20) for step in _NAME], axis=1)
        positions, valid = (
            self._origin + cells * (self._side / 3**_LEVELS),
            np.zeros(len(names), bool),
        )
        # A probe that overhangs the level would see the outside of its walls.
        inner = self._box.grown(-_NUDGE * float(self._box.extent.min()))
        positions = np.clip(positions, inner.minimum, inner.maximum)
        finest = np.zeros(len(names), int)
        for level, own in enumerate(levels):
            finest[np.searchsorted(names, own)] = level
        for level in np.unique(finest):
            rows, spacing = finest == level, self._side / 3.0 ** (level + 1)
            positions[rows], _, buried = dig_out(self._tracer, positions[rows], spacing)
            valid[rows] = ~buried
        return positions, valid

    def _baked(self, probes: np.ndarray) -> np.ndarray:
        new = np.unique(probes[np.isnan(self._light[probes, 0]) & self._valid[probes]])
        if len(new):
            points = Points(self._positions[new], None, self._box, cache=self._points.cache)
            light, _ = trace_points(
                self._tracer,
                points,
                self._lighting,
                spp=self.spp,
                seed=int(new[0]),
                label="probe grid",
            )
            self._light[new] = quantised(light)
        return np.nan_to_num(self._light[probes])
