"""What a ray finds on a triangle: its colour, its glow and what passes through."""

import math

import numpy as np

from lightkiln.maths.box import Vector
from lightkiln.maths.kernel import kernel_part
from lightkiln.trace import tables
from lightkiln.trace.embree import any_hit
from lightkiln.trace.hits import clearance, nearest, point_on, row_of
from lightkiln.trace.tables import LINEAR_OF_BYTE, Geometry
from lightkiln.trace.vector import BLACK, WHITE, along, largest, load, scaled, times

FARTHEST = 1e30
Rgba = tuple[Vector, float]


@kernel_part
def past(distance: float) -> float:
    """Where a ray carries on after passing through a surface."""
    return distance * (1.0 + 1e-6) + 1e-30


@kernel_part
def _wrap(index: int, size: int, mode: int) -> int:
    if 0 <= index < size:
        return index
    if mode == tables.CLAMP:
        return 0 if index < 0 else size - 1
    if mode == tables.REPEAT:
        return index & (size - 1) if size & (size - 1) == 0 else index % size
    index %= 2 * size
    return index if index < size else 2 * size - 1 - index


@kernel_part
def _texture(
    geometry: Geometry, texture: int, uvs: np.ndarray, face: int, u: float, v: float
) -> Rgba:
    """Filtered in linear light."""
    return filtered((geometry.textures, geometry.texels, LINEAR_OF_BYTE), texture, uvs, face, u, v)


@kernel_part
def filtered(
    lookup: tuple[np.ndarray, np.ndarray, np.ndarray],
    texture: int,
    uvs: np.ndarray,
    face: int,
    u: float,
    v: float,
) -> Rgba:
    """Bilinear. `lookup` is what `pack_textures` gives, and what each byte stands for."""
    header, texels, meaning = lookup
    width, height = header[texture, 1], header[texture, 2]
    x = y = -0.5
    if len(uvs):
        w = 1.0 - u - v
        x += (w * uvs[face, 0] + u * uvs[face, 2] + v * uvs[face, 4]) * width
        y += (w * uvs[face, 1] + u * uvs[face, 3] + v * uvs[face, 5]) * height
    left, top = math.floor(x), math.floor(y)
    colour, alpha = BLACK, 0.0
    for down in range(2):
        row = header[texture, 0] + width * _wrap(top + down, height, header[texture, 4])
        for across in range(2):
            at = row + _wrap(left + across, width, header[texture, 3])
            weight = (1.0 - abs(x - left - across)) * (1.0 - abs(y - top - down))
            r, g, b = texels[at, 0], texels[at, 1], texels[at, 2]
            colour = along(colour, (meaning[r], meaning[g], meaning[b]), weight)
            alpha += weight * texels[at, 3]
    return colour, alpha / 255.0


@kernel_part
def material_of(geometry: Geometry, face: int) -> int:
    return int(geometry.faces[row_of(face), tables.FACE_MATERIAL])


@kernel_part
def colour_at(geometry: Geometry, face: int, u: float, v: float) -> Rgba:
    """Albedo, and the share of rays that the surface covers."""
    face = row_of(face)
    materials, material = geometry.materials, material_of(geometry, face)
    colour, alpha = load(materials, material, tables.COLOUR), materials[material, tables.ALPHA]
    texture = int(materials[material, tables.COLOUR_TEXTURE])
    if texture >= 0:
        texel, texel_alpha = _texture(geometry, texture, geometry.base_uvs, face, u, v)
        colour, alpha = times(colour, texel), alpha * texel_alpha
    painted = geometry.colours
    if len(painted):
        w = 1.0 - u - v
        tint = along(scaled(load(painted, face, 0), w), load(painted, face, 4), u)
        colour = times(colour, along(tint, load(painted, face, 8), v))
        alpha *= w * painted[face, 3] + u * painted[face, 7] + v * painted[face, 11]
    if materials[material, tables.ALPHA_MODE] == tables.OPAQUE:
        return colour, 1.0
    if materials[material, tables.ALPHA_MODE] == tables.MASK:
        return colour, 1.0 if alpha + 1e-9 >= materials[material, tables.ALPHA_CUTOFF] else 0.0
    return colour, alpha


@kernel_part
def emission_at(geometry: Geometry, face: int, u: float, v: float, cosine: float) -> Vector:
    materials, material = geometry.materials, material_of(geometry, face)
    if cosine <= 0.0 and not materials[material, tables.DOUBLE_SIDED]:
        return BLACK
    emission = load(materials, material, tables.EMISSION)
    texture = int(materials[material, tables.EMISSION_TEXTURE])
    if texture >= 0:
        texel, _ = _texture(geometry, texture, geometry.emission_uvs, row_of(face), u, v)
        return times(emission, texel)
    return emission


@kernel_part
def passing(geometry: Geometry, face: int, colour: Vector, cover: float) -> tuple[Vector, float]:
    """The light that goes straight through, and the share of rays that take that way."""
    glass = cover * geometry.materials[material_of(geometry, face), tables.TRANSMISSION]
    return along(scaled(WHITE, 1.0 - cover), colour, glass), 1.0 - cover + glass


@kernel_part
def transmittance(
    geometry: Geometry, origin: Vector, direction: Vector, far: float, punctual: bool
) -> Vector:
    """`punctual` is for a directional, point or spot light, from which some faces cast none."""
    if not any_hit(geometry.bvh, origin, direction, 0.0, far):
        return WHITE
    lenient = punctual and len(geometry.shadowless) > 0
    if not geometry.see_through and not lenient:
        return BLACK
    through, near = WHITE, 0.0
    while largest(through) > 0.0:
        face, distance, u, v = nearest(geometry, origin, direction, near, far)
        if face < 0:
            break
        if not (lenient and geometry.shadowless[row_of(face)]):
            if is_opaque(geometry, face):
                return BLACK
            colour, cover = colour_at(geometry, face, u, v)
            through = times(through, passing(geometry, face, colour, cover)[0])
        near = past(distance)
    return through


@kernel_part
def is_opaque(geometry: Geometry, face: int) -> bool:
    materials, material = geometry.materials, material_of(geometry, face)
    return materials[material, tables.ALPHA_MODE] + materials[material, tables.TRANSMISSION] == 0.0


@kernel_part
def departure(
    geometry: Geometry, face: int, u: float, v: float, normal: Vector, arrival: Vector, gone: float
) -> Vector:
    """Where rays leave a hit. Stepping back along the arrival keeps it out of adjoining walls."""
    offset = clearance(geometry, face)
    point = along(point_on(geometry, face, u, v), normal, offset)
    return along(point, arrival, -min(4.0 * offset, 0.5 * gone))


@kernel_part
def lifted(geometry: Geometry, point: Vector, normal: Vector) -> Vector:
    """A caller's point, moved clear of any face that it is within rounding error of."""
    for side in (1.0, -1.0):
        way = scaled(normal, side)
        face, distance, _, _ = nearest(geometry, point, way, 0.0, geometry.largest_offset)
        if face >= 0 and distance < clearance(geometry, face):
            return along(point, normal, side * distance + clearance(geometry, face))
    return point
