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
from lightkiln.trace.cache_cells import DEPTHS, LIGHT, BounceCache, cell_at
from lightkiln.trace.guiding import BINS, aim, bin_of, guided
from lightkiln.trace.hits import facing, nearest, row_of
from lightkiln.trace.lights import (
    Vertex,
    emitter_density,
    punctual_light,
    sample_emitter,
    sample_lamp,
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
    lifted,
    material_of,
    passing,
    past,
    transmittance,
)
from lightkiln.trace.tables import (
    DIFFUSE_TRANSMISSION,
    DIFFUSE_TRANSMISSION_COLOUR,
    FACE_EMITTER,
    Geometry,
    Lights,
)
from lightkiln.trace.vector import (
    BLACK,
    WHITE,
    add,
    along,
    dot,
    largest,
    load,
    scaled,
    store,
    times,
    toward,
)

# Paths dimmer than this play Russian roulette. Time to equal error is least near here, in dark
# and bright scenes alike: a tenth of it costs twice the rays to remove 5% of the variance.
ROULETTE_THROUGHPUT = 0.3

_EMITTER, _SKY, _DIRECTIONAL, _LOCAL, _SCATTER, _ROULETTE, _DIMENSIONS = range(7)
_basis_terms = kernel_part(basis_terms)


@kernel(_nrt=False)
def gather(
    geometry: Geometry,
    lights: Lights,
    cache: BounceCache,
    positions: np.ndarray,
    normals: np.ndarray,
    on_surface: bool,
    spp: int,
    bounces: int,
    seed: int,
    first_index: int,
    values: np.ndarray,
    variance: np.ndarray,
    ray_bins: np.ndarray,
    ray_light: np.ndarray,
    cdf: np.ndarray,
) -> None:
    """Add all light but the punctual lights' direct light to `values` [N, 3, k].

    `ray_bins` and `ray_light` record each point's first few rays. `cdf` is room to work in.
    """
    scale = (math.pi if on_surface else 4.0 * math.pi) / spp
    for row in range(len(positions)):
        origin, normal, sums = load(positions, row, 0), load(normals, row, 0), values[row]
        if on_surface:
            origin = lifted(geometry, origin, normal)
        key = mix(mix(seed, 0), first_index + row)
        total = squares = 0.0
        start = origin, normal, on_surface
        aim(cache, start, cdf)
        for sample in range(spp):
            found, way, brought = _path(
                geometry, lights, cache, cdf, start, bounces, key, sample, sums
            )
            if sample < ray_bins.shape[1]:
                ray_bins[row, sample], ray_light[row, sample] = bin_of(way), brought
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
    most_rays: int,
    seed: int,
    first_index: int,
    values: np.ndarray,
) -> None:
    """Add the punctual lights' shadowed direct light to `values` [N, 3, k].

    There is no noise unless the point and spot lights outnumber `most_rays`.
    """
    exact, draws = len(lights.punctual), 0
    if exact - lights.directional_count > most_rays:
        exact, draws = lights.directional_count, most_rays
    for row in range(len(positions)):
        origin, normal = load(positions, row, 0), load(normals, row, 0)
        if on_surface:
            origin = lifted(geometry, origin, normal)
        start, key = (origin, normal, on_surface), mix(mix(seed, 1), first_index + row)
        for draw in range(exact + draws):
            if draw < exact:
                direction, distance, light, _ = punctual_light(lights, draw, origin)
            else:
                u = (draw - exact + uniform(key, -1)) / draws
                direction, distance, light, _ = sample_lamp(lights, start, u, mix(key, draw))
                light = scaled(light, 1.0 / draws)
            light = scaled(light, dot(normal, direction) if on_surface else 1.0)
            if largest(light) > 0.0:
                light = times(light, transmittance(geometry, origin, direction, distance, True))
                _project(values[row], direction, light)


@kernel(_nrt=False)
def link(
    geometry: Geometry,
    lights: Lights,
    origins: np.ndarray,
    normals: np.ndarray,
    on_surface: bool,
    seed: int,
    first_index: int,
    arriving: np.ndarray,
    from_lamps: np.ndarray,
    reflectance: np.ndarray,
    ends: np.ndarray,
    end_normals: np.ndarray,
) -> None:
    """One ray from each point: the light of the sky and emitters, and what is at its end."""
    for row in range(len(origins)):
        normal, key = load(normals, row, 0), mix(seed, first_index + row)
        start = load(origins, row, 0), normal, on_surface
        direction = scatter(normal, on_surface, uniform(key, -1), uniform(key, -2))
        light, reflected, end, end_normal = follow(geometry, lights, start, direction, mix(key, -3))
        lamps = BLACK
        for kind in range(_SCATTER if largest(reflected) > 0.0 else _DIRECTIONAL):
            vertex = start if kind < _DIRECTIONAL else (end, end_normal, True)
            sampled = sampled_light(geometry, lights, vertex, kind, key, 0, 0)[1]
            light = add(light, sampled) if kind < _DIRECTIONAL else light
            lamps = lamps if kind < _DIRECTIONAL else add(lamps, sampled)
        store(arriving, row, light)
        store(from_lamps, row, lamps)
        store(reflectance, row, reflected)
        store(ends, row, end)
        store(end_normals, row, end_normal)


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
    cache: BounceCache,
    cdf: np.ndarray,
    start: Vertex,
    bounces: int,
    key: int,
    sample: int,
    sums: np.ndarray,
) -> tuple[float, Vector, float]:
    """Trace one path into `sums`.

    Returns its light summed over the channels, its first direction, and the light from there.
    """
    weight = 1.0
    path_key, (origin, normal, on_surface), cell = mix(key, ~sample), start, -1
    throughput, gathered, first_direction, sampled_at_start = WHITE, BLACK, normal, 0.0
    for depth in range(bounces + 1):
        dimension = depth * _DIMENSIONS
        start = origin, normal, on_surface
        for kind in range(
            _EMITTER if cell < 0 else _DIRECTIONAL, _SCATTER if depth else _DIRECTIONAL
        ):
            direction, light = sampled_light(geometry, lights, start, kind, key, sample, depth)
            light = times(light, throughput)
            if depth:
                gathered = add(gathered, light)
            elif largest(light) > 0.0:
                _project(sums, direction, light)
                sampled_at_start += dot(light, WHITE)

        if cell >= 0:
            bounced = load(cache.cells, cell, LIGHT + 3 * depth - 3)
            gathered = add(gathered, times(throughput, bounced))
            break
        survival = largest(throughput) / ROULETTE_THROUGHPUT
        if survival < 1.0:
            if uniform(path_key, dimension + _ROULETTE) >= survival:
                break
            throughput = scaled(throughput, 1.0 / survival)

        u, v = sobol_pair(key, sample, dimension + _SCATTER)
        if depth == 0 and cdf[BINS] > 0.0:
            direction, weight = guided(start, cdf, u, v)
        else:
            direction = scatter(normal, on_surface, u, v)
        if weight <= 0.0:
            break
        if depth == 0:
            first_direction = direction
        light, reflected, origin, normal = follow(
            geometry, lights, start, direction, mix(path_key, dimension + _SCATTER)
        )
        gathered = add(gathered, times(throughput, light))
        throughput, on_surface = times(throughput, reflected), True
        if largest(throughput) <= 0.0:
            break
        if len(cache.keys) and depth < min(DEPTHS, bounces):
            cell = cell_at(geometry, cache, origin, normal, toward(start[0], origin)[1])
    _project(sums, first_direction, scaled(gathered, weight))
    brought = dot(gathered, WHITE)
    return sampled_at_start + weight * brought, first_direction, brought


@kernel_part
def sampled_light(
    geometry: Geometry, lights: Lights, start: Vertex, kind: int, key: int, sample: int, depth: int
) -> tuple[Vector, Vector]:
    """A direction to one kind of light, and the light from it that a white surface reflects."""
    origin, normal, on_surface = start
    dimension = depth * _DIMENSIONS + kind
    if kind == _EMITTER and len(geometry.emitters):
        u, v = sobol_pair(key, sample, dimension)
        direction, distance, light, density = sample_emitter(geometry, start, u, v)
    elif kind == _SKY and lights.sky_density_scale > 0.0:
        u, v = sobol_pair(key, sample, dimension)
        direction, distance, light, density = sample_sky(lights, u, v)
    elif kind == _DIRECTIONAL and lights.directional_count:
        # Sampled apart, or a sun that never gets indoors would take the lamps' rays.
        direction, distance, light, density = sample_punctual(
            lights, 0, lights.directional_count, start, mix(mix(key, ~sample), dimension)
        )
    elif kind == _LOCAL and len(lights.lamp_tree):
        own = mix(mix(key, ~sample), dimension)
        direction, distance, light, density = sample_lamp(lights, start, uniform(own, -1), own)
    else:
        return normal, BLACK
    response = scatter_density(normal, on_surface, direction)
    if response <= 0.0 or largest(light) <= 0.0:
        return normal, BLACK
    if density > 0.0:
        response *= _share(density, response) / density
    through = transmittance(geometry, origin, direction, distance, kind >= _DIRECTIONAL)
    return direction, scaled(times(light, through), response)


@kernel_part
def follow(
    geometry: Geometry, lights: Lights, start: Vertex, direction: Vector, key: int
) -> tuple[Vector, Vector, Vector, Vector]:
    """Light emitted along a scattered ray; then the reflectance, point and normal at its end."""
    origin = start[0]
    density = max(scatter_density(start[1], start[2], direction), 1e-12)
    light, through, near, layer = BLACK, WHITE, 0.0, 0
    while True:
        face, distance, u, v = nearest(geometry, origin, direction, near, FARTHEST)
        if face < 0:
            radiance, sky_density = sky_along(lights, direction)
            light = along(light, times(through, radiance), _share(density, sky_density))
            return light, BLACK, origin, direction
        normal, cosine = facing(geometry, face, direction)
        colour, cover = colour_at(geometry, face, u, v)
        emitter = int(geometry.faces[row_of(face), FACE_EMITTER])
        if emitter:
            share = 1.0
            if emitter > 0:
                other = emitter_density(geometry, start, emitter - 1, distance, cosine)
                share = _share(density, other)
            radiance = emission_at(geometry, face, u, v, cosine)
            light = along(light, times(through, radiance), cover * share)
        passed, chance = passing(geometry, face, colour, cover)
        if chance <= 0.0 or uniform(key, layer) >= chance:
            materials, material = geometry.materials, material_of(geometry, face)
            thinness = materials[material, DIFFUSE_TRANSMISSION]
            if thinness > 0.0 and uniform(key, -1) < thinness:
                colour = load(materials, material, DIFFUSE_TRANSMISSION_COLOUR)
                normal, distance = scaled(normal, -1.0), 0.0
            point = departure(geometry, face, u, v, normal, direction, distance)
            return light, times(through, colour), point, normal
        through = scaled(times(through, passed), 1.0 / chance)
        near, layer = past(distance), layer + 1
