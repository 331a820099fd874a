"""Casting each probe's rays, and merging what they hit into surfels."""

from dataclasses import dataclass, fields

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from lightkiln.maths.threads import thread_count
from lightkiln.maths.vectors import dot, fibonacci_sphere
from lightkiln.progress import progress
from lightkiln.prt.transfer import RAYS, Grid, Transfer
from lightkiln.trace.tracer import Tracer

SKY = -1
PROBES_A_CHUNK = 512
# Hits merge when they face the same way within a cell of this share of the spacing, or of the
# smaller share where players see patches of sun.
_MERGE_CELL, _SUNNY_MERGE_CELL = 0.5, 0.25
# What stands higher than this share of that cell is a wall, which they do not merge across.
_WALL_HEIGHT = 0.4
_DIRECTIONS = fibonacci_sphere(RAYS)


@dataclass(frozen=True, eq=False)
class Surfels:
    position: np.ndarray
    """Of the hit nearest to the cell's middle: an average could lie inside the surface."""
    normal: np.ndarray
    albedo: np.ndarray
    hits: np.ndarray
    probe: np.ndarray
    probe_distance: np.ndarray
    side: np.ndarray
    """0, or 1 to 6 for the facing of a wall between it and its cell's middle."""

    def __len__(self) -> int:
        return len(self.position)


@dataclass(frozen=True, eq=False)
class Sightings:
    """What each ray of each open probe met."""

    probes: np.ndarray
    turns: np.ndarray
    """Each probe turns the rays its own way, so that neighbours' errors cancel."""
    surfel: np.ndarray
    """int32 [open probes, RAYS]: an index, or SKY."""

    def directions(self, rows: slice) -> np.ndarray:
        return _DIRECTIONS @ self.turns[rows]


def find_surfels(
    tracer: Tracer,
    grid: Grid,
    probes: np.ndarray,
    seed: int,
    *,
    merge: bool = True,
    sunny: np.ndarray | None = None,
) -> tuple[Surfels, Sightings]:
    """Merging chunk by chunk, and then once more, keeps four bytes a ray in memory."""
    cells = _MergeCells(grid, np.zeros(len(grid), bool) if sunny is None else sunny)
    turns = Rotation.from_quat(np.random.default_rng(seed).standard_normal((len(probes), 4)))
    seen = Sightings(probes, turns.as_matrix(), np.full((len(probes), RAYS), SKY, np.int32))
    origins, parts, count = grid.positions()[probes], [], 0
    with progress("casting rays", len(probes)) as advance:
        for start in range(0, len(probes), PROBES_A_CHUNK):
            rows = slice(start, start + PROBES_A_CHUNK)
            hits = tracer.intersect(origins[rows, None], seen.directions(rows))
            found = np.flatnonzero(hits.found)
            position, normal = hits.position[found], hits.normal[found]
            part = Surfels(
                position,
                normal,
                hits.albedo[found],
                np.ones(len(found), np.float32),
                probes[rows][found // RAYS],
                hits.distance[found],
                _sides(tracer, cells, position, normal) if merge else np.zeros(len(found), np.int8),
            )
            part, index = _merged(part, cells) if merge else (part, np.arange(len(part)))
            seen.surfel[rows].reshape(-1)[found] = count + index
            parts.append(part)
            count += len(part)
            advance(len(probes[rows]))
    names = [field.name for field in fields(Surfels)]
    surfels = Surfels(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))
    if merge:
        surfels, index = _merged(surfels, cells)
        seen.surfel[:] = np.append(index, SKY).astype(np.int32)[seen.surfel]
    return surfels, seen


def dominant_direction(vectors: np.ndarray) -> np.ndarray:
    """0 to 5, for +X, -X, +Y, -Y, +Z and -Z."""
    axis = np.abs(vectors).argmax(axis=-1)
    return 2 * axis + (np.take_along_axis(vectors, axis[..., None], -1)[..., 0] < 0)


def group_by_cell(positions: np.ndarray, normals: np.ndarray, size: float) -> np.ndarray:
    """Group numbers from 0, by cell and dominant direction, in the order of the probes."""
    return np.unique(_cell_keys(positions, normals, size), return_inverse=True)[1]


def _cell_keys(positions: np.ndarray, normals: np.ndarray, size: float) -> np.ndarray:
    keys = np.zeros(len(positions), np.int64)
    for cells in np.floor(positions / size).T[::-1]:
        # Numbering the occupied cells alone cannot overflow, however far the rays went.
        occupied, index = np.unique(cells, return_inverse=True)
        keys = keys * len(occupied) + index
    return keys * 6 + dominant_direction(normals)


@dataclass(frozen=True, eq=False)
class _MergeCells:
    grid: Grid
    sunny: np.ndarray

    def locate(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each cell's corner in the smaller cells' units, the offset from its middle, its size."""
        small = np.append(self.sunny, False)[self.grid.cells_of(positions)][:, None]
        shares = np.where(small, _SUNNY_MERGE_CELL, _MERGE_CELL)
        sizes = shares * self.grid.spacing
        at = (positions - self.grid.origin) / sizes
        corners = np.floor(at)
        return corners * (shares / _SUNNY_MERGE_CELL), (at - corners - 0.5) * sizes, sizes


class SurfelFinder:
    """The surfel that a hit would have merged into, or else the nearest that faces its way."""

    def __init__(self, transfer: Transfer, sunny: np.ndarray) -> None:
        self._cells = _MergeCells(transfer.grid, sunny)
        positions = transfer.surfels["position"] + np.array(transfer.grid.origin)
        normals = transfer.surfels["normal"].astype(float)
        self._tree = KDTree(self._features(positions, normals))
        self._keys, self._surfels = np.unique(self._key(positions, normals), return_index=True)

    def at(self, positions: np.ndarray, normals: np.ndarray) -> np.ndarray:
        keys = self._key(positions, normals)
        places = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        surfels, unseen = self._surfels[places], self._keys[places] != keys
        features = self._features(positions[unseen], normals[unseen])
        surfels[unseen] = self._tree.query(features, eps=1, workers=thread_count())[1]
        return surfels

    def _key(self, positions: np.ndarray, normals: np.ndarray) -> np.ndarray:
        corners = (self._cells.locate(positions)[0] % 2**20).astype(np.int64)
        return corners @ [6, 6 << 20, 6 << 40] + dominant_direction(normals)

    def _features(self, positions: np.ndarray, normals: np.ndarray) -> np.ndarray:
        grid = self._cells.grid
        return np.hstack([(positions - grid.origin) / grid.spacing, _MERGE_CELL * normals])


def _sides(
    tracer: Tracer, cells: _MergeCells, positions: np.ndarray, normals: np.ndarray
) -> np.ndarray:
    """A floor runs on under a wall, and its two sides must not become one surfel."""
    _, offsets, sizes = cells.locate(positions)
    inward = normals * dot(offsets, normals)[:, None] - offsets
    origins = positions + normals * (_WALL_HEIGHT * sizes)
    walls = tracer.intersect(origins, inward, np.sqrt(dot(inward, inward)))
    sides, blocked = np.zeros(len(positions), np.int8), walls.found
    sides[blocked] = 1 + dominant_direction(walls.normal[blocked])
    return sides


def _merged(surfels: Surfels, cells: _MergeCells) -> tuple[Surfels, np.ndarray]:
    if not len(surfels):
        return surfels, np.zeros(0, np.intp)
    corners, off_centre, _ = cells.locate(surfels.position)
    keys = _cell_keys(corners, surfels.normal, 1)
    groups = np.unique(7 * keys + surfels.side, return_inverse=True)[1]
    central = _least_in_each(groups, dot(off_centre, off_centre))
    nearest = _least_in_each(groups, surfels.probe_distance)
    hits = np.bincount(groups, surfels.hits)
    albedo = [np.bincount(groups, surfels.hits * channel) / hits for channel in surfels.albedo.T]
    merged = Surfels(
        surfels.position[central],
        surfels.normal[central],
        np.stack(albedo, axis=1),
        hits,
        surfels.probe[nearest],
        surfels.probe_distance[nearest],
        surfels.side[central],
    )
    return merged, groups


def _least_in_each(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    least = np.full(groups.max() + 1, np.inf)
    np.minimum.at(least, groups, values)
    rows = np.flatnonzero(values == least[groups])
    return rows[np.unique(groups[rows], return_index=True)[1]]
