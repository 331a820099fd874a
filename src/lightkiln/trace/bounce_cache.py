"""Bounced light, averaged over small patches of surface, at which later paths can end.

A first round of paths is traced once. Passing light along their links, a bounce at a time and
averaging within each patch, then gives every patch the light of all the paths that reach it.
"""

from dataclasses import dataclass

import numpy as np

from lightkiln.maths.box import vector
from lightkiln.maths.threads import run_in_threads
from lightkiln.trace import cache_cells, integrator
from lightkiln.trace.cache_cells import (
    DEPTHS,
    KEY_BITS,
    LIGHT,
    LOOKOUT,
    NO_CACHE,
    NORMAL,
    RADIUS,
    BounceCache,
)
from lightkiln.trace.tables import Geometry, Lights

_SURVIVAL = 0.7
_MOST_A_CELL, _FEWEST_A_CELL = 64, 4
_POINTS_A_TASK = 1 << 13
# In a cell's radii: how high its lookout is, and how far it reaches beyond its own points.
_LIFT, _REACH = 0.3, 1.4


@dataclass(frozen=True, eq=False)
class _Links:
    """One ray from each vertex. Light is irradiance over π."""

    arriving: np.ndarray
    """At the vertex, from the sky and emitters."""
    from_lamps: np.ndarray
    """At the ray's end, from directional, point and spot lights."""
    reflectance: np.ndarray
    ends: np.ndarray
    end_normals: np.ndarray


def build_cache(
    geometry: Geometry,
    lights: Lights,
    starts: tuple[np.ndarray, np.ndarray, bool],
    bounces: int,
    seed: int,
) -> BounceCache:
    """`starts` are the origins and normals of the first round, and whether they are on surfaces."""
    rng = np.random.default_rng(seed)
    waves = [_cast(geometry, lights, *starts, int(rng.integers(1 << 62)))]
    survivors: list[np.ndarray] = []
    while True:
        last = waves[-1]
        chance = _SURVIVAL if survivors else 1.0
        alive = last.reflectance.any(axis=1) & (rng.random(len(last.ends)) < chance)
        survivors.append(alive)
        if not alive.any():
            break
        vertices = last.ends[alive], last.end_normals[alive], True
        waves.append(_cast(geometry, lights, *vertices, int(rng.integers(1 << 62))))
    links = _Links(*map(np.concatenate, zip(*(vars(wave).values() for wave in waves), strict=True)))
    # The ray that led to each vertex. The vertices' own rays follow the first wave's.
    parents, skipped = np.flatnonzero(np.concatenate(survivors)), len(waves[0].ends)
    if len(parents) < _MOST_A_CELL:
        return NO_CACHE
    cache = _cut_into_cells(geometry, links.ends[parents], links.end_normals[parents])

    end_cells = np.full(len(links.ends), -1)
    met = np.flatnonzero(links.reflectance.any(axis=1))
    end_cells[met] = _cells(geometry, cache, links.ends[met], links.end_normals[met])
    counts = np.bincount(end_cells[parents] + 1, minlength=len(cache.keys) + 1)[1:]
    cache.cells[counts < _FEWEST_A_CELL, RADIUS] = 0
    end_cells[counts[end_cells] < _FEWEST_A_CELL] = -1
    following = np.full(len(links.ends), -1)
    following[parents] = np.arange(len(parents))

    own = slice(skipped, None)
    light, homes = links.arriving[own], end_cells[parents]
    fixed = links.arriving[own] + links.reflectance[own] * links.from_lamps[own]
    for bounce in range(bounces):
        sums = [np.bincount(homes + 1, channel, len(counts) + 1)[1:] for channel in light.T]
        means = (np.stack(sums, axis=1) / np.maximum(counts, 1)[:, None]).astype(np.float32)
        if (depth := bounces - bounce) <= DEPTHS:
            cache.cells[:, LIGHT + 3 * depth - 3 : LIGHT + 3 * depth] = means
        # An end outside every cell has only its own path, which stands for those that stopped.
        table = np.vstack([means, light / np.float32(_SURVIVAL), np.zeros((1, 3), np.float32)])
        onward = np.where(following[own] < 0, -1, len(means) + following[own])
        sources = np.where(end_cells[own] < 0, onward, end_cells[own])
        light = fixed + links.reflectance[own] * table.take(sources, axis=0)
    return cache


def _cast(
    geometry: Geometry,
    lights: Lights,
    origins: np.ndarray,
    normals: np.ndarray,
    on_surface: bool,
    seed: int,
) -> _Links:
    count = len(origins)
    links = _Links(*np.zeros((3, count, 3), np.float32), *np.zeros((2, count, 3)))

    def work(rows: slice) -> None:
        points = origins[rows], normals[rows], on_surface, seed, rows.start
        integrator.link(geometry, lights, *points, *(a[rows] for a in vars(links).values()))

    run_in_threads(work, count, _POINTS_A_TASK)
    return links


def sorted_into_cells(
    cache: BounceCache, points: np.ndarray, normals: np.ndarray, most: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The points' order along the curve; each cell's key, and its first point in that order."""
    keys = np.empty(len(points), np.int64)
    cache_cells.keys_of(cache, points, normals, keys)
    order = np.argsort(keys, kind="stable")
    keys, spans, leaves = keys[order], np.arange(6) << KEY_BITS - 3, []
    for bit in range(KEY_BITS - 3, -1, -1):
        counts = np.searchsorted(keys, spans + (1 << bit)) - np.searchsorted(keys, spans)
        split = (counts > most) & (bit > 0)
        leaves.append(spans[~split & (counts > 0)])
        spans = (spans[split, None] + (0, 1 << bit >> 1)).ravel()
    cell_keys = np.sort(np.concatenate(leaves))
    return order, cell_keys, np.searchsorted(keys, cell_keys)


def _cut_into_cells(geometry: Geometry, points: np.ndarray, normals: np.ndarray) -> BounceCache:
    low, extent = points.min(axis=0), float(np.ptp(points, axis=0).max())
    cache = NO_CACHE._replace(corner=vector(low), scale=1 / (extent or 1))
    order, cell_keys, firsts = sorted_into_cells(cache, points, normals, _MOST_A_CELL)
    points, normals, sizes = points[order], normals[order], np.diff(firsts, append=len(order))

    def from_each(centres: np.ndarray) -> np.ndarray:
        offsets = points - centres.repeat(sizes, axis=0)
        return np.einsum("ij,ij->i", offsets, offsets)

    gaps = from_each(np.add.reduceat(points, firsts) / sizes[:, None])
    central = np.flatnonzero(gaps == np.minimum.reduceat(gaps, firsts).repeat(sizes))
    central = central[np.searchsorted(central, firsts)]
    radii = np.sqrt(np.maximum.reduceat(from_each(points[central]), firsts))
    room = np.empty(len(central))
    cache_cells.room_above(geometry, points[central], normals[central], room)
    cells = np.zeros((len(central), NO_CACHE.cells.shape[1]), np.float32)
    lift = np.minimum(_LIFT * radii, room / 2)
    cells[:, LOOKOUT:NORMAL] = points[central] + normals[central] * lift[:, None]
    cells[:, NORMAL:RADIUS], cells[:, RADIUS] = normals[central], _REACH * radii
    return cache._replace(keys=cell_keys, cells=cells)


def _cells(
    geometry: Geometry, cache: BounceCache, points: np.ndarray, normals: np.ndarray
) -> np.ndarray:
    cells = np.empty(len(points), np.int64)
    run_in_threads(
        lambda rows: cache_cells.cells_of(
            geometry, cache, points[rows], normals[rows], cells[rows]
        ),
        len(points),
        _POINTS_A_TASK,
    )
    return cells
