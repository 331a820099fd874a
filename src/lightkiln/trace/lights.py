"""Looking up and sampling the sky, emissive faces and punctual lights."""

import math

import numpy as np

from lightkiln.maths.box import Vector
from lightkiln.maths.kernel import kernel_part
from lightkiln.trace import tables
from lightkiln.trace.sampler import uniform
from lightkiln.trace.surface import FARTHEST, colour_at, emission_at, facing, point_on
from lightkiln.trace.tables import Geometry, Lights
from lightkiln.trace.vector import BLACK, WHITE, along, dot, largest, load, scaled, toward

# Direction, how far a shadow ray must go, light, and solid-angle density (0 for a point source).
LightSample = tuple[Vector, float, Vector, float]

_JUST_SHORT = 1.0 - 1e-5


@kernel_part
def _pick(cdf: np.ndarray, u: float) -> tuple[int, float]:
    """The interval that holds `u`, and `u` stretched over it, which keeps its stratification."""
    low, high = 0, len(cdf) - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if cdf[middle] <= u:
            low = middle
        else:
            high = middle
    return low, (u - cdf[low]) / (cdf[high] - cdf[low])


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
    row, down = _pick(lights.sky_row_cdf, u)
    column, across = _pick(lights.sky_column_cdfs[row], v)
    top, bottom = math.cos(math.pi * row / height), math.cos(math.pi * (row + 1) / height)
    y = top + down * (bottom - top)
    radius = math.sqrt(max(0.0, 1.0 - y * y))
    angle = 2.0 * math.pi * ((column + across) / width - 0.5)
    radiance, density = _sky_texel(lights, row, column)
    return (radius * math.sin(angle), y, -radius * math.cos(angle)), FARTHEST, radiance, density


@kernel_part
def emitter_density(geometry: Geometry, face: int, distance: float, cosine: float) -> float:
    by_area = geometry.faces[face, tables.FACE_EMITTER_DENSITY]
    return by_area * distance * distance / max(abs(cosine), 1e-12)


@kernel_part
def sample_emitter(geometry: Geometry, origin: Vector, u: float, v: float) -> LightSample:
    """A point on an emissive face, chosen by power."""
    index, u = _pick(geometry.emitter_cdf, u)
    face = geometry.emitters[index]
    root = math.sqrt(u)
    u, v = root * (1.0 - v), root * v
    point = point_on(geometry, face, u, v)
    direction, distance = toward(origin, point)
    normal, cosine = facing(geometry, face, direction)
    radiance = emission_at(geometry, face, u, v, cosine)
    if geometry.see_through:
        radiance = scaled(radiance, colour_at(geometry, face, u, v)[1])
    density = emitter_density(geometry, face, distance, cosine)
    offset = np.float64(geometry.faces[face, tables.FACE_OFFSET])
    direction, distance = toward(origin, along(point, normal, offset))
    return direction, distance * _JUST_SHORT, radiance if density > 0.0 else BLACK, density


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
def sample_punctual(
    lights: Lights, first: int, stop: int, origin: Vector, normal: Vector, key: int
) -> LightSample:
    """One of a range of lights, chosen by its unshadowed effect and weighted to stand for all."""
    way, reach, light = WHITE, 0.0, BLACK
    total = chosen = 0.0
    for index in range(first, stop):
        direction, distance, irradiance, _ = punctual_light(lights, index, origin)
        effect = largest(irradiance) * dot(normal, direction)
        if effect > 0.0:
            total += effect
            if chosen == 0.0 or uniform(key, index) * total < effect:
                way, reach, light, chosen = direction, distance, irradiance, effect
    return way, reach, scaled(light, total / chosen) if chosen > 0.0 else BLACK, 0.0
