"""Finding a level's floors by dropping rays through it, and looking around from each.

Nothing here has a length of its own, so a level gives the same floors in any unit.
"""

from dataclasses import dataclass

import numpy as np

from lightkiln.level.surfaces import Surfaces
from lightkiln.maths.vectors import fibonacci_sphere
from lightkiln.trace.tracer import Tracer

UP = np.array([0.0, 1.0, 0.0])
# A slope of 45°.
WALKABLE = 0.7
_SEEDS, _SEEDS_A_TILE, _FINEST_TILES = 1 << 13, 3, 24
_STOREYS, _MOST_SPOTS = 48, 1 << 14
_LOOKS = fibonacci_sphere(48)[:24]
_BOUNCES_TO_LIGHT = 160
_BACKS_IN_A_SOLID = 0.3
# Black takes few samples to learn; and the back of a one-sided floor is not drawn.
_SEALED_ROOM, _UPSIDE_DOWN, _INSIDE_OUT_ROOM = 0.2, 0.05, 0.5


@dataclass(frozen=True, eq=False)
class Floors:
    """Spots on faces that could be stood on. The last four arrays have a column for each look."""

    positions: np.ndarray
    areas: np.ndarray
    """How much floor each spot stands for."""
    headroom: np.ndarray
    trust: np.ndarray
    """1 among fronts, less among backs that an engine would not draw, and 0 inside a solid."""
    distances: np.ndarray
    rises: np.ndarray
    built: np.ndarray
    """Whether the look meets a wall or a ceiling, rather than the sky or more ground."""
    face_sizes: np.ndarray


def find_floors(tracer: Tracer) -> Floors:
    rng = np.random.default_rng(0)
    positions, areas, upside_down = _drop_rays(tracer, *_columns(tracer, rng))
    if len(positions) > _MOST_SPOTS:
        kept = rng.permutation(len(positions))[:_MOST_SPOTS]
        positions, areas, upside_down = positions[kept], areas[kept], upside_down[kept]
    origins = positions + 2 * tracer.epsilon * UP
    angles = rng.uniform(0, 2 * np.pi, (len(origins), 1))
    (x, y, z), cos, sin = _LOOKS.T, np.cos(angles), np.sin(angles)
    looks = np.stack([x * cos - z * sin, y + 0 * cos, x * sin + z * cos], axis=-1)
    hits, shape = tracer.intersect(origins[:, None], looks), looks.shape[:2]
    found, backs = hits.found.reshape(shape), hits.backface.reshape(shape)
    culled = tracer.undrawn(hits).reshape(shape)

    trust = 1 - 0.9 * culled.sum(axis=1) / np.maximum(found.sum(axis=1), 1)
    trust[upside_down] *= _UPSIDE_DOWN
    shut_in = np.flatnonzero(found.all(axis=1))
    dark = shut_in[~tracer.reaches_light(origins[shut_in], _BOUNCES_TO_LIGHT)]
    trust[dark] *= np.where(backs[dark].mean(axis=1) > _BACKS_IN_A_SOLID, 0, _SEALED_ROOM)
    # Faces that all point away from a lamp are a room's, modelled as a box and never flipped.
    inside_out = shut_in[upside_down[shut_in] & (culled[shut_in].mean(axis=1) > 0.5)]
    lamps = tuple(light for light in tracer.scene.lights if light.kind != "directional")
    lamplit = tracer.relit(lights=lamps, sky=None)
    if len(inside_out) and lamplit.has_light:
        light = lamplit.radiance_sh(origins[inside_out], spp=4, bounces=0, direct=True).values
        trust[inside_out[light.any(axis=(1, 2))]] = _INSIDE_OUT_ROOM

    own = tracer.scene
    a, b, c = (own.vertices[corner] for corner in own.triangles.T)
    sizes = np.append(np.linalg.norm(np.cross(b - a, c - a), axis=1) ** 0.5, 0)
    distances = hits.distance.reshape(shape)
    return Floors(
        positions,
        areas,
        tracer.intersect(origins, UP).distance,
        trust,
        distances,
        np.where(found, distances, 0) * y,
        found & (hits.normal[:, 1] < WALKABLE).reshape(shape),
        sizes[np.where(hits.instance < 0, hits.triangle, -1)].reshape(shape),
    )


def _columns(tracer: Tracer, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Places (x, z) and the ground that each stands for: small tiles near walls, large far off."""
    scene = tracer.scene

    def walls(areas: np.ndarray, normals: np.ndarray) -> np.ndarray:
        # The root favours fine modelling, which is where an artist expects to be looked at.
        return np.sqrt(areas) * (np.abs(normals[:, 1]) < WALKABLE)

    seeds = Surfaces(scene, weigh=walls).draw(_SEEDS, rng)[0][:, ::2]
    box = scene.box.storable()
    low, extent = np.array(box.minimum[::2]), box.extent[::2]
    if len(seeds):
        spread = np.diff(np.quantile(seeds, (0.1, 0.9), axis=0), axis=0).max()
        reach = spread * 10 ** rng.uniform(-2.3, -0.3, (2, len(seeds), 1))
        seeds = (seeds + reach * rng.standard_normal((2, *seeds.shape))).reshape(-1, 2)
    seeds = np.vstack([(seeds - low) / extent, rng.random((_SEEDS // 4, 2))])
    seeds = seeds[((seeds >= 0) & (seeds < 1)).all(axis=1)]

    places, areas, tiles = [], [], np.zeros((1, 2), np.int64)
    for depth in range(_FINEST_TILES + 1):
        held = np.sort((seeds * 2**depth).astype(np.int64) @ (1 << 32, 1))
        names = tiles @ (1 << 32, 1)
        counts = np.searchsorted(held, names, side="right") - np.searchsorted(held, names)
        split = (counts > _SEEDS_A_TILE) & (depth < _FINEST_TILES)
        places.append((tiles[~split] + rng.random(((~split).sum(), 2))) / 2**depth)
        areas.append(np.full((~split).sum(), extent.prod() / 4**depth))
        tiles = (2 * tiles[split, None] + ((0, 0), (0, 1), (1, 0), (1, 1))).reshape(-1, 2)
        if not len(tiles):
            break
    return low + np.concatenate(places) * extent, np.concatenate(areas)


def _drop_rays(
    tracer: Tracer, places: np.ndarray, areas: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Every gentle slope under each place, its area, and whether it is a one-sided face's back."""
    box = tracer.scene.box
    top = box.maximum[1] + 0.01 * box.extent[1] + 4 * tracer.epsilon
    origins, spots = np.insert(places, 1, top, axis=1), []
    for _ in range(_STOREYS):
        hits = tracer.intersect(origins, -UP)
        level = hits.normal[:, 1] > WALKABLE
        upside_down = tracer.undrawn(hits)
        spots.append((hits.position[level], areas[level], upside_down[level]))
        drops = 2 * tracer.epsilon / np.maximum(hits.normal[:, 1:2], 0.01)
        origins, areas = (hits.position - drops * UP)[hits.found], areas[hits.found]
    positions, areas, backs = map(np.concatenate, zip(*spots, strict=True))
    return positions, areas, backs
