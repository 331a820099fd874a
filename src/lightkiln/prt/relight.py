"""Shading bricks and gathering them into probes. `PrtRelight.compute` does the same on a GPU."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from lightkiln.maths import sh
from lightkiln.maths.threads import run_in_threads, thread_count
from lightkiln.progress import warn
from lightkiln.prt import kernels
from lightkiln.prt.lighting import Lighting, light_table
from lightkiln.prt.tables import brick_table, factor_table, surfel_table, wall_table
from lightkiln.prt.transfer import Transfer

# Bounces end when no brick has this share of its light still to come. Bricks dimmer than
# `_DIM` of the mean are held to the same absolute amount.
_SETTLED, _DIM = 0.005, 0.01
_MOST_SWEEPS = 500
_ROWS_A_TASK = 1 << 13


class Relighter:
    """Holds the previous result, from which each update takes one more bounce."""

    def __init__(self, transfer: Transfer) -> None:
        self.transfer = transfer
        self._surfels, self._walls = surfel_table(transfer), wall_table(transfer)
        self._bricks, self._factors = brick_table(transfer), factor_table(transfer)
        self._sky_transfer = kernels.sky_transfer(self._factors)
        self._direct = np.zeros((len(transfer.surfels), 3), np.float32)
        self._radiance = np.zeros((len(transfer.bricks), 4), np.float32)
        self._bounced = np.zeros((len(transfer.probes), 3, 9), np.float32)
        self.coefficients = np.zeros_like(self._bounced)
        """Radiance at each probe, without the direct light of the sun and lamps."""
        self._cursor = 0

    def update(self, lighting: Lighting, budget: int | None = None) -> None:
        """One frame: the next `budget` probes in turn, after a like share of the bricks."""
        count, bricks = len(self.coefficients), len(self._radiance)
        remaining = count if budget is None else min(budget, count)
        while remaining > 0:
            probes = slice(self._cursor, min(self._cursor + remaining, count))
            share = slice(probes.start * bricks // count, probes.stop * bricks // count)
            self._shade(lighting, share, self._bounced)
            self._gather(lighting, probes)
            remaining -= probes.stop - probes.start
            self._cursor = probes.stop % count

    def converge(self, lighting: Lighting) -> np.ndarray:
        """What endless updates would reach, from darkness.

        Only the last bounce needs the probes; the others pass straight from brick to brick.
        """
        self._shade(lighting, slice(0, len(self._radiance)), self._bounced[:0])
        if self._radiance.any():
            self._settle()
        self._gather(lighting, slice(0, len(self.coefficients)))
        return self.coefficients.copy()

    def surfel_radiance(self) -> np.ndarray:
        """What each surfel reflects after the last relight, [surfels, 3]."""
        surfels = self.transfer.surfels
        bounced = sh.irradiance(self._bounced[surfels["probe"]], self._surfels.normal)
        return surfels["albedo"] * (self._direct + bounced) / np.pi

    @cached_property
    def _links(self) -> tuple[np.ndarray, ...]:
        return kernels.link_bricks(self._bricks, self._factors)

    def _settle(self) -> None:
        first = self._radiance.copy()
        dim, before = _DIM * 4 * float(first.mean(dtype=np.float64)), 1.0
        for _ in range(_MOST_SWEEPS):
            change = kernels.sweep(*self._links, self._bricks.albedo, first, self._radiance, dim)
            # Changes fall off as a geometric series, and this is the sum of those to come.
            if change * change <= _SETTLED * (before - change) or change < 1e-6:
                return
            before = change
        warn(
            f"the light still grows after {_MOST_SWEEPS} bounces; if a closed room is pure white, "
            "darken its materials so that they absorb some light"
        )

    def _shade(self, lighting: Lighting, bricks: slice, previous: np.ndarray) -> None:
        surfels = slice(*self._bricks.starts[[bricks.start, bricks.stop]].tolist())
        _light(self.transfer, (self._surfels, self._walls), lighting, surfels, self._direct)
        tables = (self._bricks, self._direct, previous, self._radiance)
        _in_threads(kernels.shade_bricks, bricks, *tables)

    def _gather(self, lighting: Lighting, probes: slice) -> None:
        _in_threads(kernels.gather_bricks, probes, self._factors, self._radiance, self._bounced)
        sky = np.array(lighting.sky, np.float32, order="C")
        tables = (self._sky_transfer, self._bounced, self.coefficients)
        kernels.add_sky(probes.start, probes.stop, sky, *tables)
        if len(self.transfer.probe_glow):
            self.coefficients[probes] += self.transfer.probe_glow[probes]


def direct_irradiance(transfer: Transfer, lighting: Lighting) -> np.ndarray:
    """What reaches each surfel without a bounce, [surfels, 3]."""
    direct = np.zeros((len(transfer.surfels), 3), np.float32)
    tables = surfel_table(transfer), wall_table(transfer)
    _light(transfer, tables, lighting, slice(0, len(direct)), direct)
    return direct


def _light(
    transfer: Transfer, tables: tuple[object, ...], lighting: Lighting, rows: slice, out: np.ndarray
) -> None:
    lights = light_table(transfer, lighting.lights)
    _in_threads(kernels.light_surfels, rows, *tables, *lights, lighting.sky * sh.COSINE_LOBE, out)
    if len(transfer.surfel_glow):
        out[rows] += transfer.surfel_glow[rows]


def _in_threads(kernel: Callable[..., None], rows: slice, *arguments: object) -> None:
    start, count = rows.start, rows.stop - rows.start
    chunk = max(_ROWS_A_TASK, -(-count // thread_count()))
    run_in_threads(
        lambda part: kernel(start + part.start, start + part.stop, *arguments), count, chunk
    )
