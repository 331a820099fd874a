"""The path tracer: incoming light at points, as irradiance or projected onto SH.

Each vertex samples the lights and scatters one ray, combined by the power heuristic. A
Lambertian surface's response is its albedo times the scattering density, and so is a gathering
point's (with π or 4π for the albedo), which lets one loop serve every vertex of a path.
"""

import math

import numpy as np

from lightkiln.maths.box import Vector
from lightkiln.maths.kernel import kernel, kernel_part
from lightkiln.maths.sh import BAND0, basis_terms
from lightkiln.trace.embree import closest_hit
from lightkiln.trace.lights import (
    emitter_density,
    punctual_light,
    sample_emitter,
    sample_punctual,
    sample_sky,
    sky_along,
)
from lightkiln.trace.sampler import mix, scatter, scatter_density, sobol_pair, uniform
from lightkiln.trace.surface import (
    FARTHEST,
    colour_at,
    departure,
    emission_at,
    facing,
    lifted,
    passing,
    past,
    transmittance,
)
from lightkiln.trace.tables import FACE_EMITTER_DENSITY, Geometry, Lights
from lightkiln.trace.vector import BLACK, WHITE, add, along, dot, largest, load, scaled, times

# Paths dimmer than this play Russian roulette. Time to equal error is least near here, in dark
# and bright scenes alike: a tenth of it costs twice the rays to remove 5% of the variance.
ROULETTE_THROUGHPUT = 0.3

_EMITTER, _SKY, _DIRECTIONAL, _LOCAL, _SCATTER, _ROULETTE, _DIMENSIONS = range(7)
_basis_terms = kernel_part(basis_terms)


@kernel(_nrt=False)
def gather(
    geometry: Geometry,
    lights: Lights,
    positions: np.ndarray,
    normals: np.ndarray,
    on_surface: bool,
    spp: int,
    bounces: int,
    seed: int,
    first_index: int,
    values: np.ndarray,
    variance: np.ndarray,
) -> None:
    """Add all light but the punctual lights' direct light to `values` [N, 3, k]."""
    scale = (math.pi if on_surface else 4.0 * math.pi) / spp
    for row in range(len(positions)):
        origin, normal, sums = load(positions, row, 0), load(normals, row, 0), values[row]
        if on_surface:
            origin = lifted(geometry, origin, normal)
        key = mix(mix(seed, 0), first_index + row)
        total = squares = 0.0
        for sample in range(spp):
            found = _path(geometry, lights, origin, normal, on_surface, bounces, key, sample, sums)
            total += found
            squares += found * found
        for channel in range(3):
            for term in range(sums.shape[1]):
                sums[channel, term] *= scale
        spread = max(0.0, squares - total * total / spp) * spp / (spp - 1) if spp > 1 else squares
        variance[row] = spread * (scale * (1.0 if on_surface else BAND0) / 3.0) ** 2


@kernel(_nrt=False)
def gather_punctual(
    geometry: Geometry,
    lights: Lights,
    positions: np.ndarray,
    normals: np.ndarray,
    on_surface: bool,
    values: np.ndarray,
) -> None:
    """Add every punctual light's shadowed direct light to `values` [N, 3, k], without noise."""
    for row in range(len(positions)):
        origin, normal = load(positions, row, 0), load(normals, row, 0)
        if on_surface:
            origin = lifted(geometry, origin, normal)
        for index in range(len(lights.punctual)):
            direction, distance, light, _ = punctual_light(lights, index, origin)
            light = scaled(light, dot(normal, direction) if on_surface else 1.0)
            if largest(light) > 0.0:
                light = times(light, transmittance(geometry, origin, direction, distance))
                _project(values[row], direction, light)


@kernel_part
def _project(sums: np.ndarray, direction: Vector, light: Vector) -> None:
    if sums.shape[1] == 1:
        for channel in range(3):
            sums[channel, 0] += light[channel]
        return
    terms = _basis_terms(direction[0], direction[1], direction[2])
    for channel in range(3):
        for term in range(sums.shape[1]):
            sums[channel, term] += light[channel] * terms[term]


@kernel_part
def _share(own_density: float, other_density: float) -> float:
    return 1.0 / (1.0 + (other_density / own_density) ** 2)


@kernel_part
def _path(
    geometry: Geometry,
    lights: Lights,
    origin: Vector,
    normal: Vector,
    on_surface: bool,
    bounces: int,
    key: int,
    sample: int,
    sums: np.ndarray,
) -> float:
    """Trace one path into `sums`; returns its light summed over the channels."""
    path_key = mix(key, ~sample)
    throughput, gathered, first_direction, sampled_at_start = WHITE, BLACK, normal, 0.0
    for depth in range(bounces + 1):
        dimension = depth * _DIMENSIONS
        for kind in range(_SCATTER if depth else _DIRECTIONAL):
            if kind == _EMITTER and len(geometry.emitters):
                u, v = sobol_pair(key, sample, dimension + kind)
                direction, distance, light, density = sample_emitter(geometry, origin, u, v)
            elif kind == _SKY and lights.sky_density_scale > 0.0:
                u, v = sobol_pair(key, sample, dimension + kind)
                direction, distance, light, density = sample_sky(lights, u, v)
            elif kind >= _DIRECTIONAL:
                # Sampled apart, or a sun that never gets indoors would take the lamps' rays.
                first = 0 if kind == _DIRECTIONAL else lights.directional_count
                stop = lights.directional_count if kind == _DIRECTIONAL else len(lights.punctual)
                direction, distance, light, density = sample_punctual(
                    lights, first, stop, origin, normal, mix(path_key, dimension + kind)
                )
            else:
                continue
            response = scatter_density(normal, on_surface, direction)
            if response <= 0.0 or largest(light) <= 0.0:
                continue
            if density > 0.0:
                response *= _share(density, response) / density
            light = times(light, transmittance(geometry, origin, direction, distance))
            light = scaled(times(light, throughput), response)
            if depth:
                gathered = add(gathered, light)
            else:
                _project(sums, direction, light)
                sampled_at_start += dot(light, WHITE)

        survival = largest(throughput) / ROULETTE_THROUGHPUT
        if survival < 1.0:
            if uniform(path_key, dimension + _ROULETTE) >= survival:
                break
            throughput = scaled(throughput, 1.0 / survival)

        u, v = sobol_pair(key, sample, dimension + _SCATTER)
        direction = scatter(normal, on_surface, u, v)
        if depth == 0:
            first_direction = direction
        density = max(scatter_density(normal, on_surface, direction), 1e-12)
        light, reflected, origin, normal = _follow(
            geometry, lights, origin, direction, density, mix(path_key, dimension + _SCATTER)
        )
        gathered = add(gathered, times(throughput, light))
        throughput, on_surface = times(throughput, reflected), True
        if largest(throughput) <= 0.0:
            break
    _project(sums, first_direction, gathered)
    return sampled_at_start + dot(gathered, WHITE)


@kernel_part
def _follow(
    geometry: Geometry, lights: Lights, origin: Vector, direction: Vector, density: float, key: int
) -> tuple[Vector, Vector, Vector, Vector]:
    """Light emitted along a scattered ray; then the reflectance, point and normal at its end."""
    light, through, near, layer = BLACK, WHITE, 0.0, 0
    while True:
        face, distance, u, v = closest_hit(geometry.bvh, origin, direction, near, FARTHEST)
        if face < 0:
            radiance, sky_density = sky_along(lights, direction)
            light = along(light, times(through, radiance), _share(density, sky_density))
            return light, BLACK, origin, direction
        normal, cosine = facing(geometry, face, direction)
        colour, cover = colour_at(geometry, face, u, v)
        if geometry.faces[face, FACE_EMITTER_DENSITY] > 0.0:
            share = _share(density, emitter_density(geometry, face, distance, cosine))
            radiance = emission_at(geometry, face, u, v, cosine)
            light = along(light, times(through, radiance), cover * share)
        passed, chance = passing(geometry, face, colour, cover)
        if chance <= 0.0 or uniform(key, layer) >= chance:
            point = departure(geometry, face, u, v, normal, direction, distance)
            return light, times(through, colour), point, normal
        through = scaled(times(through, passed), 1.0 / chance)
        near, layer = past(distance), layer + 1
