"""How the light of one network differs from another's, and where."""

from dataclasses import dataclass

import numpy as np

from lightkiln.formats.weights import Weights
from lightkiln.maths.box import Box
from lightkiln.maths.measures import energy_ratio, mean_point_error, relative_l1
from lightkiln.maths.vectors import random_directions
from lightkiln.network.query import query_irradiance

_CELLS_ALONG_LONGEST_AXIS = 8
_REGIONS = 5
# A probe has no normal, so it is read along this many.
_PROBE_DIRECTIONS = 6


@dataclass(frozen=True)
class Region:
    centre: tuple[float, ...]
    size: float
    share_of_change: float
    relative_l1: float
    energy_ratio: float


@dataclass(frozen=True, eq=False)
class LightChange:
    positions: np.ndarray
    before: np.ndarray
    after: np.ndarray

    @classmethod
    def between(
        cls, before: Weights, after: Weights, positions: np.ndarray, normals: np.ndarray | None
    ) -> "LightChange":
        """Irradiance is compared, so any two encodings and modes can be."""
        if normals is None:
            positions = positions.repeat(_PROBE_DIRECTIONS, axis=0)
            normals = random_directions(np.random.default_rng(0), len(positions))
        lit = [query_irradiance(weights, positions, normals) for weights in (before, after)]
        return cls(positions, *(values.astype(np.float64) for values in lit))

    @property
    def relative_l1(self) -> float:
        return relative_l1(self.after, self.before)

    @property
    def mean_point_error(self) -> float:
        return mean_point_error(self.after, self.before)

    @property
    def energy_ratio(self) -> float:
        return energy_ratio(self.after, self.before)

    def regions(self) -> list[Region]:
        """The cubes of a coarse grid that hold the most change, greatest first."""
        box = Box.around(self.positions).storable()
        size = float(box.extent.max()) / _CELLS_ALONG_LONGEST_AXIS
        cubes = ((self.positions - box.minimum) / (size * 1.0001)).astype(int)
        owners = np.unique(cubes, axis=0, return_inverse=True)[1].ravel()
        change = np.abs(self.after - self.before).sum(axis=1)
        totals = np.bincount(owners, change)
        regions = []
        for cube in np.argsort(-totals, kind="stable")[: min(_REGIONS, np.count_nonzero(totals))]:
            rows = owners == cube
            centre = np.average(self.positions[rows], axis=0, weights=change[rows])
            pair = self.after[rows], self.before[rows]
            share = float(totals[cube] / totals.sum())
            regions.append(
                Region(tuple(centre.tolist()), size, share, relative_l1(*pair), energy_ratio(*pair))
            )
        return regions
