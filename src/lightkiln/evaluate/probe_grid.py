"""An even, trilinear grid of L1 probes, at 16 bytes each, which older projects' stages score.

Only the probes that the asked points read are baked, each with the paths that it would get in
a bake of the whole grid, so the score is the whole grid's at a fraction of the cost.
"""

from itertools import product

import numpy as np

from lightkiln.bake.bake import trace_points
from lightkiln.bake.buried import find_buried
from lightkiln.bake.even import grid_shape
from lightkiln.bake.points import Points
from lightkiln.maths import sh
from lightkiln.maths.box import Box
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.tracer import Tracer

BYTES_A_PROBE = 16
_CORNERS = np.array(list(product((0, 1), repeat=3)))
_DILATION_RINGS = 3
_CENSUS = 4096


class ProbeGrid:
    def __init__(
        self, tracer: Tracer, lighting: LightingSettings, box: Box, size_bytes: int, paths: int
    ) -> None:
        self._tracer, self._lighting, self._box = tracer, lighting, box
        self.shape = grid_shape(box, max(1, size_bytes // BYTES_A_PROBE))
        # Buried probes are not baked, so the others share their paths.
        census = np.random.default_rng(0).integers(self.shape, size=(_CENSUS, 3))
        open_share = max(1 - find_buried(tracer, self._positions(census)).mean(), 1 / _CENSUS)
        self.spp = max(1, round(paths / (self.shape.prod() * open_share)))

    def query(self, positions: np.ndarray, normals: np.ndarray | None) -> np.ndarray:
        """Irradiance where there are normals, else SH coefficients."""
        at = np.clip(self._box.normalise(positions) * self.shape - 0.5, 0, self.shape - 1)
        low = at.astype(int)
        share = (at - low)[:, None]
        weights = np.where(_CORNERS, share, 1 - share).prod(axis=2)
        corners = np.minimum(low[:, None] + _CORNERS, self.shape - 1).reshape(-1, 3)
        cells, index = np.unique(corners, axis=0, return_inverse=True)
        probes = quantised(self._dilated(cells))[index.reshape(-1, 8)]
        values = np.einsum("nk,nkc->nc", weights, probes)
        return values if normals is None else sh.l1_irradiance(values, normals)

    def _dilated(self, cells: np.ndarray) -> np.ndarray:
        """Each cell's probe; a buried one takes a weighted mean of the nearest open ones."""
        owners, sources, weights = [], [], []
        waiting = np.arange(len(cells))
        for ring in range(_DILATION_RINGS + 1):
            steps = np.array(list(product(range(-ring, ring + 1), repeat=3)))
            steps = steps[np.abs(steps).max(axis=1) == ring]
            around = cells[waiting, None] + steps
            usable = ((around >= 0) & (around < self.shape)).all(axis=2)
            distinct, index = np.unique(around[usable], axis=0, return_inverse=True)
            usable[usable] = ~find_buried(self._tracer, self._positions(distinct))[index.ravel()]
            row, step = np.nonzero(usable)
            owners.append(waiting[row])
            sources.append(around[usable])
            weights.append(1 / np.maximum(np.square(steps[step]).sum(axis=1), 1))
            waiting = waiting[~usable.any(axis=1)]

        baked, index = np.unique(np.concatenate(sources), axis=0, return_inverse=True)
        points = Points(self._positions(baked), None, self._box)
        values, _ = trace_points(
            self._tracer, points, self._lighting, spp=self.spp, seed=0, label="probe grid"
        )
        owner, weight = np.concatenate(owners), np.concatenate(weights)
        sums = np.zeros((len(cells), 12))
        np.add.at(sums, owner, values[index.ravel()] * weight[:, None])
        return sums / np.maximum(np.bincount(owner, weight, len(cells)), 1e-9)[:, None]

    def _positions(self, cells: np.ndarray) -> np.ndarray:
        return self._box.minimum + (cells + 0.5) / self.shape * self._box.extent


def quantised(probes: np.ndarray) -> np.ndarray:
    """As Adaptive Probe Volumes store them: L0 in halves, and L1 in a byte as a share of L0."""
    probes = probes.reshape(-1, 3, 4)
    # One exposure for the grid keeps any light level within a half's range.
    exposure = max(float(probes.max(initial=0)), 1e-30) / 2**15
    constant = (probes[..., :1] / exposure).astype(np.float16).astype(np.float64) * exposure
    limit = np.maximum(constant * sh.BAND1 / sh.BAND0, 1e-30)
    linear = np.round(np.clip(probes[..., 1:] / limit, -1, 1) * 127) / 127 * limit
    return np.concatenate([constant, linear], axis=2).reshape(-1, 12)
