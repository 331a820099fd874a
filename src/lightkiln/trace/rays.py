"""Kernels that answer one question about each of many rays."""

import numpy as np

from lightkiln.maths.kernel import kernel
from lightkiln.trace.hits import facing, instance_of, nearest, point_on, row_of
from lightkiln.trace.lights import sky_along
from lightkiln.trace.surface import (
    colour_at,
    emission_at,
    passing,
    past,
    transmittance,
)
from lightkiln.trace.tables import Geometry, Lights
from lightkiln.trace.vector import BLACK, along, load, store

# A surface that lets more than this share of rays through does not count as the first hit.
_MOSTLY_CLEAR = 0.5


@kernel(_nrt=False)
def first_hits(
    geometry: Geometry,
    origins: np.ndarray,
    directions: np.ndarray,
    limits: np.ndarray,
    distances: np.ndarray,
    positions: np.ndarray,
    normals: np.ndarray,
    backfaces: np.ndarray,
    albedos: np.ndarray,
    emissions: np.ndarray,
    faces: np.ndarray,
    instances: np.ndarray,
    shares: np.ndarray,
) -> None:
    for row in range(len(origins)):
        origin, direction = load(origins, row, 0), load(directions, row, 0)
        emitted, near = BLACK, 0.0
        while True:
            face, distance, u, v = nearest(geometry, origin, direction, near, limits[row])
            if face < 0:
                break
            normal, cosine = facing(geometry, face, direction)
            colour, cover = colour_at(geometry, face, u, v)
            emitted = along(emitted, emission_at(geometry, face, u, v, cosine), cover)
            if passing(geometry, face, colour, cover)[1] <= _MOSTLY_CLEAR:
                distances[row], backfaces[row] = distance, cosine < 0.0
                store(positions, row, point_on(geometry, face, u, v))
                store(normals, row, normal)
                store(albedos, row, colour)
                shares[row, 0], shares[row, 1] = u, v
                break
            near = past(distance)
        faces[row], instances[row] = (row_of(face), instance_of(face)) if face >= 0 else (-1, -1)
        store(emissions, row, emitted)


@kernel(_nrt=False)
def transmittances(
    geometry: Geometry,
    origins: np.ndarray,
    directions: np.ndarray,
    limits: np.ndarray,
    results: np.ndarray,
) -> None:
    for row in range(len(origins)):
        origin, direction = load(origins, row, 0), load(directions, row, 0)
        store(results, row, transmittance(geometry, origin, direction, limits[row], True))


@kernel(_nrt=False)
def sky_radiances(lights: Lights, directions: np.ndarray, results: np.ndarray) -> None:
    for row in range(len(directions)):
        store(results, row, sky_along(lights, load(directions, row, 0))[0])
