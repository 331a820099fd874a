"""The inner loops of a relight. `start` and `stop` are a thread's rows."""

# Numba passes an intrinsic its first argument, which mypy cannot know.
# mypy: disable-error-code="call-arg, var-annotated"

import math
from typing import Any, NamedTuple

import numpy as np

from lightkiln.maths.box import Vector
from lightkiln.maths.kernel import kernel, kernel_part
from lightkiln.maths.sh import basis_terms
from lightkiln.network.fused import simd
from lightkiln.prt.lighting import MOVED, SUN
from lightkiln.prt.sight import WallTable, in_sight
from lightkiln.prt.transfer import ALWAYS_SHADOWED, MASK_SIDE
from lightkiln.trace.lights import punctual_light
from lightkiln.trace.tables import POSITION, Lights
from lightkiln.trace.vector import BLACK, WHITE, add, along, dot, load, scaled, store, times

_basis_terms = kernel_part(basis_terms)
# Vector lengths. A brick's radiance is padded to four numbers, so that it loads as one.
_FOUR, _EIGHT = (0,) * 4, (0,) * 8


class SurfelTable(NamedTuple):
    position: np.ndarray
    normal: np.ndarray
    tangent: np.ndarray
    openness: np.ndarray
    mask: np.ndarray
    probe: np.ndarray
    masks: np.ndarray
    lamp_bits: np.ndarray


class BrickTable(NamedTuple):
    starts: np.ndarray
    albedo: np.ndarray
    # The rest have a row for each surfel, scaled by its share of the brick over π.
    reflectance: np.ndarray
    lobes: np.ndarray
    nearest: np.ndarray


class FactorTable(NamedTuple):
    first: np.ndarray
    first_sky: np.ndarray
    stop: np.ndarray
    # The rest have a row for each factor.
    brick: np.ndarray
    weights: np.ndarray


@kernel(_nrt=False)
def light_surfels(
    start: int,
    stop: int,
    surfels: SurfelTable,
    walls: WallTable,
    lights: Lights,
    shadows: np.ndarray,
    sky_irradiance: np.ndarray,
    direct: np.ndarray,
) -> None:
    for row in range(start, stop):
        position, normal = load(surfels.position, row, 0), load(surfels.normal, row, 0)
        total = BLACK
        if surfels.openness[row] > 0:
            total = scaled(_positive(_evaluate(sky_irradiance, normal)), surfels.openness[row])
        for index, shadow in enumerate(shadows):
            if shadow == SUN and surfels.mask[row] == ALWAYS_SHADOWED:
                continue
            direction, _, light, _ = punctual_light(lights, index, position)
            cosine = dot(normal, direction)
            if cosine <= 0.0:
                continue
            if shadow == SUN:
                texel = _mask_texel(normal, load(surfels.tangent, row, 0), direction)
                cosine *= _bit(surfels.masks, surfels.mask[row], texel)
            elif shadow == MOVED:
                if dot(light, WHITE) > 0.0:
                    lamp = load(lights.punctual, index, POSITION)
                    cosine *= in_sight(walls, surfels.probe[row], position, lamp)
            else:
                cosine *= _bit(surfels.lamp_bits, row, shadow)
            total = along(total, light, cosine)
        store(direct, row, total)


@kernel(_nrt=False, fastmath=True)
def shade_bricks(
    start: int,
    stop: int,
    bricks: BrickTable,
    direct: np.ndarray,
    bounced: np.ndarray,
    radiance: np.ndarray,
) -> None:
    """With no rows in `bounced`, by the direct light alone."""
    for brick in range(start, stop):
        first = previous = BLACK
        for row in range(bricks.starts[brick], bricks.starts[brick + 1]):
            first = add(first, times(load(bricks.reflectance, row, 0), load(direct, row, 0)))
            if len(bounced):
                probe = bricks.nearest[row]
                for term in range(9):
                    rgb = bounced[probe, 0, term], bounced[probe, 1, term], bounced[probe, 2, term]
                    previous = along(previous, rgb, bricks.lobes[row, term])
        further = times(load(bricks.albedo, brick, 0), _positive(previous))
        store(radiance, brick, add(first, further))


@kernel(_nrt=False)
def gather_bricks(
    start: int, stop: int, factors: FactorTable, radiance: np.ndarray, bounced: np.ndarray
) -> None:
    for probe in range(start, stop):
        red = green = blue = simd.zeros(_EIGHT)
        constant = simd.zeros(_FOUR)
        for factor in range(np.intp(factors.first[probe]), np.intp(factors.first_sky[probe])):
            at = 4 * np.intp(simd.item(factors.brick, factor))
            weights = simd.load(factors.weights, 9 * factor + 1, _EIGHT)
            red = simd.multiply_add(weights, simd.item(radiance, at), red)
            green = simd.multiply_add(weights, simd.item(radiance, at + 1), green)
            blue = simd.multiply_add(weights, simd.item(radiance, at + 2), blue)
            weight = simd.item(factors.weights, 9 * factor)
            constant = simd.multiply_add(simd.load(radiance, at, _FOUR), weight, constant)
        # The constant terms land side by side, and are moved apart before the rest cover them.
        simd.store(bounced, 27 * probe, constant)
        bounced[probe, 1, 0], bounced[probe, 2, 0] = bounced[probe, 0, 1], bounced[probe, 0, 2]
        simd.store(bounced, 27 * probe + 1, red)
        simd.store(bounced, 27 * probe + 10, green)
        simd.store(bounced, 27 * probe + 19, blue)


@kernel(_nrt=False)
def add_sky(
    start: int,
    stop: int,
    sky: np.ndarray,
    matrices: np.ndarray,
    bounced: np.ndarray,
    out: np.ndarray,
) -> None:
    for probe in range(start, stop):
        for channel in range(3):
            at = 27 * probe + 9 * channel
            constant, rest = simd.item(bounced, at), simd.load(bounced, at + 1, _EIGHT)
            for term in range(9):
                light, row = simd.item(sky, 9 * channel + term), 81 * probe + 9 * term
                constant += light * simd.item(matrices, row)
                rest = simd.multiply_add(simd.load(matrices, row + 1, _EIGHT), light, rest)
            out[probe, channel, 0] = constant
            simd.store(out, at + 1, rest)


@kernel(fastmath=True)
def sky_transfer(factors: FactorTable) -> np.ndarray:
    """For each probe, the matrix from the sky's coefficients to those of the part that it sees."""
    weights, matrices = factors.weights, np.zeros((len(factors.first), 9, 9), np.float32)
    for probe in range(len(matrices)):
        for factor in range(factors.first_sky[probe], factors.stop[probe]):
            # The first band points along the patch's mean direction.
            mean = load(weights, factor, 1)
            x, y, z = scaled(mean, 1.0 / max(math.sqrt(dot(mean, mean)), 1e-20))
            for row, radiance in enumerate(_basis_terms(x, y, z)):
                for term in range(9):
                    matrices[probe, row, term] += radiance * weights[factor, term]
    return matrices


@kernel(fastmath=True)
def link_bricks(bricks: BrickTable, factors: FactorTable) -> tuple[np.ndarray, ...]:
    """Gathering probes and shading bricks from them, folded into a sparse brick-to-brick matrix."""
    count = len(bricks.albedo)
    starts, size = np.zeros(count + 1, np.int64), 0
    sources, shares = np.empty(count + 1, np.uint32), np.empty(count + 1, np.float32)
    places = np.full(count, -1)
    lobes = np.zeros((len(factors.first), 9), np.float32)
    for brick in range(count):
        if len(sources) <= size + count:
            sources, shares = np.concatenate((sources, sources)), np.concatenate((shares, shares))
        surfels = range(bricks.starts[brick], bricks.starts[brick + 1])
        for row in surfels:
            for term in range(9):
                lobes[bricks.nearest[row], term] += bricks.lobes[row, term]
        for row in surfels:
            probe = bricks.nearest[row]
            if lobes[probe, 0] == 0:
                continue
            for factor in range(factors.first[probe], factors.first_sky[probe]):
                source = factors.brick[factor]
                if places[source] < starts[brick]:
                    places[source], sources[size], shares[size] = size, source, 0
                    size += 1
                for term in range(9):
                    shares[places[source]] += lobes[probe, term] * factors.weights[factor, term]
            for term in range(9):
                lobes[probe, term] = 0
        if size % 2:  # a sweep takes links in pairs
            sources[size], shares[size] = 0, 0
            size += 1
        starts[brick + 1] = size
    return starts, sources[:size], shares[:size]


@kernel(_nrt=False)
def sweep(
    starts: np.ndarray,
    sources: np.ndarray,
    shares: np.ndarray,
    albedo: np.ndarray,
    first: np.ndarray,
    radiance: np.ndarray,
    dim: float,
) -> float:
    """One Gauss–Seidel pass from brick to brick; returns the largest relative change."""
    worst = 0.0
    for brick in range(len(first)):
        even = odd = simd.zeros(_FOUR)
        for link in range(starts[brick], starts[brick + 1], 2):
            even = _add_link(even, sources, shares, radiance, link)
            odd = _add_link(odd, sources, shares, radiance, link + 1)
        old = dot(load(radiance, brick, 0), WHITE)
        simd.store(radiance, 4 * brick, even + odd)
        bounced = _positive(load(radiance, brick, 0))
        new = add(load(first, brick, 0), times(load(albedo, brick, 0), bounced))
        brightness = dot(new, WHITE)
        change = abs(brightness - old)
        worst = max(worst, change / (brightness + dim))
        store(radiance, brick, new)
    return worst


@kernel_part
def _add_link(total: Any, sources: Any, shares: Any, radiance: Any, link: int) -> Any:
    light = simd.load(radiance, 4 * np.intp(simd.item(sources, link)), _FOUR)
    return simd.multiply_add(light, simd.item(shares, link), total)


@kernel_part
def _positive(colour: Vector) -> Vector:
    return max(colour[0], 0.0), max(colour[1], 0.0), max(colour[2], 0.0)


@kernel_part
def _evaluate(coefficients: np.ndarray, direction: Vector) -> Vector:
    terms, total = _basis_terms(direction[0], direction[1], direction[2]), BLACK
    for term in range(9):
        colour = coefficients[0, term], coefficients[1, term], coefficients[2, term]
        total = along(total, colour, terms[term])
    return total


@kernel_part
def _mask_texel(normal: Vector, tangent: Vector, direction: Vector) -> int:
    (nx, ny, nz), (tx, ty, tz) = normal, tangent
    bitangent = ny * tz - nz * ty, nz * tx - nx * tz, nx * ty - ny * tx
    scale = 0.5 * MASK_SIDE / math.sqrt(1.0 + dot(normal, direction))
    column = int(0.5 * MASK_SIDE + scale * dot(tangent, direction))
    row = int(0.5 * MASK_SIDE + scale * dot(bitangent, direction))
    return min(max(row, 0), MASK_SIDE - 1) * MASK_SIDE + min(max(column, 0), MASK_SIDE - 1)


@kernel_part
def _bit(words: np.ndarray, row: int, index: int) -> np.int64:
    return np.int64(words[row, index >> 5]) >> (index & 31) & 1
