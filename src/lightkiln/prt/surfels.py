"""Casting each probe's rays, and merging what they hit into surfels."""

from dataclasses import dataclass, fields

import numpy as np
from scipy.spatial.transform import Rotation

from lightkiln.maths.vectors import dot, fibonacci_sphere
from lightkiln.progress import progress
from lightkiln.prt.transfer import RAYS, Grid
from lightkiln.trace.tracer import Tracer

SKY = -1
PROBES_A_CHUNK = 512
# Hits merge when they face the same way within a cell of this share of the spacing.
_MERGE_CELL = 0.5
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
    tracer: Tracer, grid: Grid, probes: np.ndarray, seed: int, *, merge: bool = True
) -> tuple[Surfels, Sightings]:
    """Merging chunk by chunk, and then once more, keeps four bytes a ray in memory."""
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
                _sides(tracer, grid, position, normal) if merge else np.zeros(len(found), np.int8),
            )
            part, index = _merged(part, grid) if merge else (part, np.arange(len(part)))
            seen.surfel[rows].reshape(-1)[found] = count + index
            parts.append(part)
            count += len(part)
            advance(len(probes[rows]))
    names = [field.name for field in fields(Surfels)]
    surfels = Surfels(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))
    if merge:
        surfels, index = _merged(surfels, grid)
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


def _off_centre(positions: np.ndarray, grid: Grid) -> np.ndarray:
    size = _MERGE_CELL * grid.spacing
    cells = (positions - grid.origin) / size
    return (cells - np.floor(cells) - 0.5) * size


def _sides(tracer: Tracer, grid: Grid, positions: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """A floor runs on under a wall, and its two sides must not become one surfel."""
    offsets = _off_centre(positions, grid)
    inward = normals * dot(offsets, normals)[:, None] - offsets
    origins = positions + normals * (_WALL_HEIGHT * _MERGE_CELL * grid.spacing)
    walls = tracer.intersect(origins, inward, np.sqrt(dot(inward, inward)))
    sides, blocked = np.zeros(len(positions), np.int8), walls.found
    sides[blocked] = 1 + dominant_direction(walls.normal[blocked])
    return sides


def _merged(surfels: Surfels, grid: Grid) -> tuple[Surfels, np.ndarray]:
    if not len(surfels):
        return surfels, np.zeros(0, np.intp)
    keys = _cell_keys(surfels.position - grid.origin, surfels.normal, _MERGE_CELL * grid.spacing)
    groups = np.unique(7 * keys + surfels.side, return_inverse=True)[1]
    off_centre = _off_centre(surfels.position, grid)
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
