"""Looking up and sampling the sky, emissive faces and punctual lights."""

import math

import numpy as np

from lightkiln.maths.box import Vector
from lightkiln.maths.kernel import kernel_part
from lightkiln.trace import tables
from lightkiln.trace.hits import clearance, facing, point_on, uppermost
from lightkiln.trace.light_tree import choose_leaf, leaf_of
from lightkiln.trace.sampler import uniform
from lightkiln.trace.surface import FARTHEST, colour_at, emission_at
from lightkiln.trace.tables import Geometry, Lights
from lightkiln.trace.vector import BLACK, WHITE, along, dot, largest, load, scaled, toward

# Direction, how far a shadow ray must go, light, and solid-angle density (0 for a point source).
LightSample = tuple[Vector, float, Vector, float]
# Where light is gathered: the point, its normal, and whether only that side counts.
Vertex = tuple[Vector, Vector, bool]

_JUST_SHORT = 1.0 - 1e-5


@kernel_part
def pick(cdf: np.ndarray, u: float) -> tuple[int, float]:
    """The interval that holds `u`, and `u` stretched over it, which keeps its stratification."""
    return _pick_between(cdf, 0, len(cdf) - 1, u)


@kernel_part
def _pick_between(cdf: np.ndarray, low: int, high: int, u: float) -> tuple[int, float]:
    while high - low > 1:
        middle = (low + high) >> 1
        if cdf[middle] <= u:
            low = middle
        else:
            high = middle
    return low, (u - cdf[low]) / max(cdf[high] - cdf[low], 1e-300)


@kernel_part
def _sky_texel(lights: Lights, row: int, column: int) -> tuple[Vector, float]:
    radiance = load(lights.sky[row], column, 0)
    return radiance, dot(radiance, WHITE) * lights.sky_density_scale


@kernel_part
def sky_along(lights: Lights, direction: Vector) -> tuple[Vector, float]:
    """Radiance, constant over each texel, and the density of `sample_sky`."""
    height, width = lights.sky.shape[0], lights.sky.shape[1]
    row = column = 0
    if height * width > 1:
        v = math.acos(min(1.0, max(-1.0, direction[1]))) / math.pi
        u = math.atan2(direction[0], -direction[2]) / (2.0 * math.pi) + 0.5
        row = max(0, min(int(v * height), height - 1))
        column = max(0, min(int(u * width), width - 1))
    return _sky_texel(lights, row, column)


@kernel_part
def sample_sky(lights: Lights, u: float, v: float) -> LightSample:
    height, width = lights.sky.shape[0], lights.sky.shape[1]
    row, down = pick(lights.sky_row_cdf, u)
    column, across = pick(lights.sky_column_cdfs[row], v)
    top, bottom = math.cos(math.pi * row / height), math.cos(math.pi * (row + 1) / height)
    y = top + down * (bottom - top)
    radius = math.sqrt(max(0.0, 1.0 - y * y))
    angle = 2.0 * math.pi * ((column + across) / width - 0.5)
    radiance, density = _sky_texel(lights, row, column)
    return (radius * math.sin(angle), y, -radius * math.cos(angle)), FARTHEST, radiance, density


@kernel_part
def _by_solid_angle(
    geometry: Geometry, emitter: int, first: int, stop: int, distance: float, cosine: float
) -> float:
    """The density of a point on an emitter, once its leaf is chosen."""
    leaf = max(geometry.emitter_cdf[stop] - geometry.emitter_cdf[first], 1e-300)
    return geometry.emitter_densities[emitter] / leaf * distance**2 / max(abs(cosine), 1e-12)


@kernel_part
def emitter_density(
    geometry: Geometry, start: Vertex, emitter: int, distance: float, cosine: float
) -> float:
    """The density with which `sample_emitter` would have found this point from `start`."""
    origin, normal, on_surface = start
    first, stop, chance = leaf_of(geometry.emitter_tree, origin, normal, on_surface, emitter)
    return chance * _by_solid_angle(geometry, emitter, first, stop, distance, cosine)


@kernel_part
def sample_emitter(geometry: Geometry, start: Vertex, u: float, v: float) -> LightSample:
    """A point on an emissive face: a leaf by its likely effect, and a face in it by power."""
    origin, normal, on_surface = start
    cdf = geometry.emitter_cdf
    first, stop, chance, u = choose_leaf(geometry.emitter_tree, origin, normal, on_surface, u)
    emitter, u = _pick_between(cdf, first, stop, cdf[first] + u * (cdf[stop] - cdf[first]))
    face = geometry.emitters[emitter]
    root = math.sqrt(min(1.0, max(0.0, u)))
    u, v = root * (1.0 - v), root * v
    point = point_on(geometry, face, u, v)
    direction, distance = toward(origin, point)
    normal, cosine = facing(geometry, face, direction)
    radiance = emission_at(geometry, face, u, v, cosine)
    if geometry.see_through:
        radiance = scaled(radiance, colour_at(geometry, face, u, v)[1])
    density = chance * _by_solid_angle(geometry, emitter, first, stop, distance, cosine)
    seen = density > 0.0 and uppermost(geometry, face, u, v, direction)[0] == face
    direction, distance = toward(origin, along(point, normal, clearance(geometry, face)))
    return direction, distance * _JUST_SHORT, radiance if seen else BLACK, density


@kernel_part
def punctual_light(lights: Lights, index: int, origin: Vector) -> LightSample:
    """The unshadowed, head-on irradiance of one light, with glTF's cone and range falloff."""
    table = lights.punctual
    intensity, aim = load(table, index, tables.INTENSITY), load(table, index, tables.DIRECTION)
    if index < lights.directional_count:
        return scaled(aim, -1.0), FARTHEST, intensity, 0.0
    direction, distance = toward(origin, load(table, index, tables.POSITION))
    cone = table[index, tables.CONE_BIAS] - dot(aim, direction) * table[index, tables.CONE_SCALE]
    falloff = min(1.0, max(0.0, cone)) ** 2 / max(distance * distance, 1e-12)
    if table[index, tables.RANGE] > 0.0:
        falloff *= max(0.0, 1.0 - (distance / table[index, tables.RANGE]) ** 4)
    return direction, distance * _JUST_SHORT, scaled(intensity, falloff), 0.0


@kernel_part
def sample_punctual(lights: Lights, first: int, stop: int, start: Vertex, key: int) -> LightSample:
    """One of a range of lights, chosen by its unshadowed effect and weighted to stand for all."""
    origin, normal, on_surface = start
    way, reach, light = WHITE, 0.0, BLACK
    total = chosen = 0.0
    for index in range(first, stop):
        direction, distance, irradiance, _ = punctual_light(lights, index, origin)
        effect = largest(irradiance) * (dot(normal, direction) if on_surface else 1.0)
        if effect > 0.0:
            total += effect
            if chosen == 0.0 or uniform(key, index) * total < effect:
                way, reach, light, chosen = direction, distance, irradiance, effect
    return way, reach, scaled(light, total / chosen) if chosen > 0.0 else BLACK, 0.0


@kernel_part
def sample_lamp(lights: Lights, start: Vertex, u: float, key: int) -> LightSample:
    """One of the point and spot lights, weighted to stand for all."""
    first, stop, chance, _ = choose_leaf(lights.lamp_tree, start[0], start[1], start[2], u)
    skipped = lights.directional_count
    way, reach, light, _ = sample_punctual(lights, skipped + first, skipped + stop, start, key)
    return way, reach, scaled(light, 1.0 / chance), 0.0
