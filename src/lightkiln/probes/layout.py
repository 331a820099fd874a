"""A changing choice of probes that always knows its interpolation error."""

import numpy as np
from scipy.spatial import Delaunay, KDTree

from lightkiln.maths import sh
from lightkiln.probes.interpolate import FAR_VERTICES, frame_of
from lightkiln.probes.mesh import NONE, empty_mesh, replace
from lightkiln.probes.survey import Survey
from lightkiln.probes.trial import WIDTH, Ledger, settle, toggle_effects, try_toggle

_YCOCG = np.array([[0.25, 0.5, 0.25], [0.5, 0.0, -0.5], [-0.25, 0.5, -0.25]])
# The share of its light that a point counts as lost when no tetrahedron holds it.
OUTSIDE_PENALTY = 0.05
# Light counts as bright from this many times the mean.
_BRIGHT = 4.0


def judged(coefficients: np.ndarray) -> np.ndarray:
    """Radiance SH [N, 3, 9] as it is compared: irradiance SH in YCoCg, [N, 27]."""
    return np.ascontiguousarray(((_YCOCG @ coefficients) * sh.COSINE_LOBE).reshape(-1, 27))


def point_weights(light: np.ndarray) -> np.ndarray:
    """Weights under which a black layout has an error of 1.

    Errors count in full where light is dim and relatively where it is bright, so that a
    sunlit yard does not take every probe from the rooms beside it.
    """
    magnitudes = np.abs(light).sum(axis=1)
    if not magnitudes.any():
        return np.zeros(len(light))
    weights = 1 / (magnitudes + _BRIGHT * magnitudes.mean())
    return weights / (weights @ magnitudes)


def _padded(light: np.ndarray) -> np.ndarray:
    return np.pad(light.astype(np.float32), ((0, 0), (0, WIDTH - light.shape[1])))


class Layout:
    def __init__(self, survey: Survey, chosen: np.ndarray) -> None:
        """Start with the candidates whose indices are `chosen`."""
        # Points that are near in space are then near in memory.
        order = KDTree(survey.points).indices
        count, light = len(survey.positions), judged(survey.point_light[order])
        exposure = np.abs(light).mean() or 1.0
        light = light / exposure
        centre, size = frame_of(survey.positions, survey.points)
        self._mesh = empty_mesh(np.vstack([(survey.positions - centre) / size, FAR_VERTICES]))
        self._ledger = Ledger(
            probe_light=_padded(judged(survey.light) / exposure),
            points=(survey.points[order] - centre) / size,
            light=_padded(light),
            weights=point_weights(light),
            outside_penalty=OUTSIDE_PENALTY * np.abs(light).sum(axis=1),
            errors=np.zeros(len(light)),
            first_point=np.full(len(self._mesh.tetrahedra), NONE, np.int64),
            next_point=np.arange(len(light), dtype=np.int64) - 1,
        )
        self.error = self._enclose(count)
        # In random order each insertion moves few evaluation points.
        for probe in np.random.default_rng(0).permutation(chosen):
            self.toggle(probe)

    @property
    def kept(self) -> np.ndarray:
        """Whether each candidate is in the layout."""
        return self._mesh.first_corner[: -len(FAR_VERTICES)] != NONE

    def effects(self, probes: np.ndarray) -> np.ndarray:
        """The change in error that toggling each of `probes` alone would make."""
        return toggle_effects(self._mesh, self._ledger, np.array(probes, np.int64))

    def toggle(self, probe: int | np.integer) -> np.ndarray:
        """Add or remove a probe. Returns the probes around it; none if nothing could be done."""
        change, tetrahedra = try_toggle(self._mesh, self._ledger, np.int64(probe), True)
        if len(tetrahedra):
            self.error += change
        return np.unique(tetrahedra[tetrahedra < len(self._ledger.probe_light)])

    def _enclose(self, first_far: int) -> float:
        """Fill the mesh with the far vertices' tetrahedra, and share the points among them."""
        tetrahedra = Delaunay(FAR_VERTICES).simplices.astype(np.int64)
        inverted = np.linalg.det(np.diff(FAR_VERTICES[tetrahedra], axis=1)) < 0
        tetrahedra[inverted] = tetrahedra[inverted][:, [1, 0, 2, 3]]
        tetrahedra += first_far
        rows = replace(self._mesh, np.empty(0, np.int64), tetrahedra)
        self._ledger.first_point[rows[0]] = len(self._ledger.points) - 1
        return settle(self._mesh.positions, self._ledger, rows[:1], tetrahedra, rows)
