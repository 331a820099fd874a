"""What the growing network sees: how each candidate's light differs from what a layout gives it.

Lengths are in cells, and light is relative to the error nearby, so neither the scene's units nor
its exposure matter. Only the candidates' own light is used, and no change is tried out.
"""

import numpy as np
from scipy import sparse
from scipy.spatial import Delaunay, KDTree

from lightkiln.probes.interpolate import frame_of, locate
from lightkiln.probes.layout import judged, point_weights
from lightkiln.probes.survey import Survey

_NEIGHBOURS = 19
# Each neighbourhood is the mean over neighbours, taken so many times over.
_SPREADS = (1, 4)
_SHARES = (0.25, 0.6)
_NEAREST_PROBES = (1, 2, 4, 8)
FEATURES = 45
_FAINT = 1e-3
_FLAT = 1e-14


class Residuals:
    def __init__(self, survey: Survey) -> None:
        self.positions = (survey.positions - survey.positions.mean(axis=0)) / survey.cell_size
        light, count = judged(survey.light), len(survey.positions)
        exposure = np.abs(light).sum(axis=1).mean() or 1.0
        self._light = (light / exposure).astype(np.float32)
        self._weights = (count * point_weights(light / exposure)).astype(np.float32)
        neighbours = min(_NEIGHBOURS, count)
        centre, size = frame_of(self.positions)
        self._framed = KDTree((self.positions - centre) / size)
        distances, self._near = KDTree(self.positions).query(self.positions, neighbours)
        self._mean = sparse.csr_array(
            (
                np.full(self._near.size, 1 / neighbours, np.float32),
                self._near.ravel(),
                neighbours * np.arange(count + 1),
            ),
            (count, count),
        )
        # A candidate at the edge of the free space has its neighbours all to one side.
        lopsided = np.linalg.norm(self._mean @ self.positions - self.positions, axis=1)
        self._shape = [distances.mean(axis=1), lopsided]

    def of(self, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each candidate: its features, the error that is in reach of a probe there, and how
        far that reach is. The network predicts the share of that error which the probe removes.
        """
        probes = self.positions[chosen]
        mesh, homes, blend = locate(probes, self.positions)
        around = self._light[chosen][np.minimum(mesh.simplices[homes], len(chosen) - 1)]
        given = np.einsum("nk,nkc->nc", blend.astype(np.float32), around)
        residual = self._light - given
        ranks = [min(rank, len(chosen)) for rank in _NEAREST_PROBES]
        distances = KDTree(probes).query(self.positions, ranks)[0] + 0.1

        weighted = self._weights[:, None] * residual
        spread, means = np.column_stack([weighted, _size(weighted), self._weights]), []
        for step in range(1, _SPREADS[-1] + 1):
            spread = self._mean @ spread
            if step in _SPREADS:
                means.append((spread[:, :-2], spread[:, -2], spread[:, -1:]))
        unit = (_size(weighted) + means[1][1]) / 2 + _FAINT

        def level(size: np.ndarray) -> np.ndarray:
            return np.log(size / unit + 0.05)

        contrast = np.einsum("nk,nk->n", blend, _size(around - given[:, None]))
        columns = [*self._shape, *np.log(distances.T), blend.max(axis=1), blend.min(axis=1)]
        columns += [level(self._weights * size) for size in (contrast, _size(given))]
        columns += [level(self._weights * _size(self._light)), level(_size(weighted))]
        near, weights = residual[self._near], self._weights[self._near]
        for share in _SHARES:
            left = (weights * _size(near - share * residual[:, None])).mean(axis=1)
            columns.append((means[0][1] - left) / unit)
        for mean, size, weight in means:
            columns += [level(size), level(_size(mean)), level(_size(mean - weight * residual))]
            columns += [
                (_size(mean) - _size(mean - share * weight * residual)) / unit for share in _SHARES
            ]
        unlike = np.einsum("nk,nk->n", blend, _size(around - self._light[:, None]))
        errors, of_cavity = self._cavities(mesh, homes, residual, unlike)
        reach = distances[:, 2]
        columns += [*of_cavity, np.log(unit * reach**3 / errors)]
        return np.column_stack(columns).astype(np.float32), errors / len(errors), reach

    def _cavities(
        self, mesh: Delaunay, homes: np.ndarray, residual: np.ndarray, unlike: np.ndarray
    ) -> tuple[np.ndarray, list[np.ndarray]]:
        """The error in each candidate's cavity, and features of it.

        The cavity is the tetrahedra that a probe there would replace: those whose spheres hold it.
        """
        count, (used, homes) = len(homes), np.unique(homes, return_inverse=True)
        members = sparse.csr_array((self._weights, (homes, np.arange(count))))
        weight = members.sum(axis=1) + _FAINT
        light, mean = (members @ each / weight[:, None] for each in (self._light, residual))
        error, unlike = members @ _size(residual), members @ unlike
        middles = members @ self._framed.data / weight[:, None]

        centres, radii = _spheres(mesh.points[mesh.simplices[used]])
        held = self._framed.query_ball_point(centres, radii, return_sorted=False)
        tetrahedra = np.repeat(np.arange(len(used)), [len(rows) for rows in held])
        rows = np.concatenate(held).astype(np.intp)

        def total(values: np.ndarray) -> np.ndarray:
            return np.bincount(rows, values, count)

        own, weight, mean = residual[rows], weight[tetrahedra], mean[tetrahedra]
        away = np.linalg.norm(self._framed.data[rows] - middles[tetrahedra], axis=1)
        errors, room = total(error[tetrahedra]) + _FAINT, total(weight) + _FAINT
        usual = total(weight * away) / room + 1e-6
        nearness = np.exp(-np.square(away / usual[rows])).astype(np.float32)
        sizes = [
            weight * _size(mean),
            weight * _size(own),
            weight * _size(light[tetrahedra] - self._light[rows]),
            error[tetrahedra],
            unlike[tetrahedra],
        ]
        columns = [
            np.log(total(size * fade) / errors + 0.05)
            for size in sizes
            for fade in (nearness, 1 - nearness)
        ]
        for share in (0.25, nearness[:, None]):
            left = weight * _size(mean - share * own)
            columns.append(np.arcsinh(total(sizes[0] - left) / errors))
        drift = sparse.csr_array((weight, (rows, np.arange(len(rows)))), (count, len(rows))) @ mean
        columns += [_size(drift) / errors, np.minimum(error[homes] / errors, 1)]
        columns += [
            np.log(total(np.ones(len(rows))) + 1),
            np.log(room / (self._weights + _FAINT) + 1),
        ]
        columns += [np.log(np.bincount(homes)[homes]), total(weight * nearness) / room]
        offset = np.column_stack(
            [total(weight * axis) for axis in (middles[tetrahedra] - self._framed.data[rows]).T]
        )
        columns += [
            np.linalg.norm(offset, axis=1) / room / usual,
            np.log(radii[homes] / usual + 0.1).clip(max=3),
        ]
        return errors, columns


def _spheres(corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The centre and radius of the sphere through each tetrahedron's corners."""
    edges = corners[:, 1:] - corners[:, :1]
    normals = np.cross(np.roll(edges, -1, axis=1), np.roll(edges, -2, axis=1))
    volumes = np.einsum("ti,ti->t", edges[:, 0], normals[:, 0])
    volumes = np.where(np.abs(volumes) < _FLAT, _FLAT, volumes)
    offsets = np.einsum("tk,tki->ti", np.square(edges).sum(axis=2), normals) / (
        2 * volumes[:, None]
    )
    return corners[:, 0] + offsets, np.linalg.norm(offsets, axis=1)


def _size(light: np.ndarray) -> np.ndarray:
    return np.einsum("...c->...", np.abs(light))
