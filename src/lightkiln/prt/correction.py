"""Learning what the probes miss, from rays cast where players look.

A probe knows nothing of the fold, ledge or corner beside a point. Rays from the point itself
gather the surfels' light under one lighting that stands for all those to come, and the ratio to
what the probes give is kept, since most of it holds under any light.
"""

from dataclasses import replace

import numpy as np

from lightkiln.maths.box import vector
from lightkiln.maths.vectors import fibonacci_sphere, random_directions, unit
from lightkiln.progress import progress
from lightkiln.prt.gains import fit_gains
from lightkiln.prt.lighting import Lighting, sun, uniform_sky
from lightkiln.prt.relight import Relighter
from lightkiln.prt.sample import irradiance_at
from lightkiln.prt.surfels import SurfelFinder
from lightkiln.prt.transfer import Transfer
from lightkiln.prt.watched import Watched
from lightkiln.trace.tracer import Tracer

TRIAL_SUNS = 24
# The scene's own sun is the likeliest one, and has this share of the trials' sunlight.
OWN_SUN = 0.25
# Beside a sun of 1: the sky's radiance, and the least light that lamps are scaled to.
_SKY, _DIMMEST_NIGHT = 0.09, 1e-3
# Of the watched points, about this share is traced, and more of the bright ones.
TRACED_SHARE = 0.5
_RAYS = 32
_POINTS_A_CHUNK = 1 << 13
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def trial_suns(transfer: Transfer) -> list[tuple[np.ndarray, float]]:
    """Directions toward suns all over the upper sky and the scene's own, and each one's share."""
    own = [light for light in transfer.lights if light.kind == "directional"]
    own = [light for light in own if any(light.intensity)]
    power = sum(sum(light.intensity) for light in own)
    share = (1 - OWN_SUN * bool(own)) / TRIAL_SUNS
    return [(way, share) for way in fibonacci_sphere(2 * TRIAL_SUNS) if way[1] > 0] + [
        (np.negative(light.direction), OWN_SUN * sum(light.intensity) / power) for light in own
    ]


def learn_gains(
    tracer: Tracer,
    transfer: Transfer,
    watched: Watched,
    sunny: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    if not len(transfer.surfels) or not len(watched.positions):
        return transfer.gains
    radiance, relit = _trial_light(transfer, watched)
    standing = np.sqrt(relit)
    rows = np.flatnonzero(TRACED_SHARE * standing > standing.mean() * rng.random(len(relit)))
    positions, normals = watched.positions[rows], watched.normals[rows]
    finder, (traced, room) = SurfelFinder(transfer, sunny), np.empty((2, len(rows)))
    with progress("learning the fine shading", len(rows)) as advance:
        for start in range(0, len(rows), _POINTS_A_CHUNK):
            part = slice(start, start + _POINTS_A_CHUNK)
            hits = tracer.intersect(positions[part, None], _hemispheres(normals[part], rng))
            light, found = np.full(len(hits.distance), _SKY), hits.found
            light[found] = radiance[finder.at(hits.position[found], hits.normal[found])]
            traced[part] = np.pi * light.reshape(-1, _RAYS).mean(axis=1)
            room[part] = hits.distance.reshape(-1, _RAYS).min(axis=1)
            advance(len(traced[part]))
    return fit_gains(transfer.grid, positions, normals, traced / relit[rows], room)


def _trial_light(transfer: Transfer, watched: Watched) -> tuple[np.ndarray, np.ndarray]:
    """Grey radiance of each surfel, and irradiance from the probes at each watched point.

    Light straight from emitters is in neither, since a few blind rays cannot measure it.
    """

    def under(lit: Transfer, lighting: Lighting) -> tuple[np.ndarray, np.ndarray]:
        relighter = Relighter(replace(lit, probe_glow=lit.probe_glow[:0]))
        grey = relighter.converge(lighting).mean(axis=1, keepdims=True)
        relit = irradiance_at(lit, grey, watched.positions, watched.normals)[:, 0]
        return relighter.surfel_radiance().mean(axis=1).astype(float), relit.astype(float)

    suns = tuple(sun(vector(way), (share,) * 3) for way, share in trial_suns(transfer))
    unlit = replace(transfer, surfel_glow=transfer.surfel_glow[:0])
    radiance, relit = under(unlit, Lighting(suns, uniform_sky((_SKY,) * 3)))
    if transfer.lamps or len(transfer.surfel_glow):
        night_radiance, night = under(transfer, Lighting(transfer.lamps))
        if night.any():
            scale = max(relit.mean(), _DIMMEST_NIGHT) / night.mean()
            radiance, relit = radiance + scale * night_radiance, relit + scale * night
    return radiance, relit


def _hemispheres(normals: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Evenly spread cosine-weighted directions [N, _RAYS, 3], turned and shifted at random."""
    squared = (np.arange(_RAYS) + rng.random((len(normals), 1))) / _RAYS
    angles, radii = _GOLDEN_ANGLE * np.arange(_RAYS), np.sqrt(squared)
    local = np.stack([radii * np.cos(angles), radii * np.sin(angles), np.sqrt(1 - squared)], 2)
    tangents = unit(np.cross(normals, random_directions(rng, len(normals))))
    return local @ np.stack([tangents, np.cross(normals, tangents), normals], axis=1)
