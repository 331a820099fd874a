"""The inner loops of a relight. `start` and `stop` are a thread's rows."""

import math
from typing import NamedTuple

import numpy as np

from lightkiln.maths.box import Vector
from lightkiln.maths.kernel import kernel, kernel_part
from lightkiln.maths.sh import basis_terms
from lightkiln.prt.lighting import SUN, UNSHADOWED
from lightkiln.prt.transfer import MASK_SIDE
from lightkiln.trace.lights import punctual_light
from lightkiln.trace.tables import Lights
from lightkiln.trace.vector import BLACK, WHITE, add, along, dot, load, scaled, store, times

_basis_terms = kernel_part(basis_terms)


class SurfelTable(NamedTuple):
    position: np.ndarray
    normal: np.ndarray
    tangent: np.ndarray
    openness: np.ndarray
    mask: np.ndarray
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
            direction, _, light, _ = punctual_light(lights, index, position)
            cosine = dot(normal, direction)
            if cosine <= 0.0:
                continue
            if shadow == SUN:
                texel = _mask_texel(normal, load(surfels.tangent, row, 0), direction)
                cosine *= _bit(surfels.masks, surfels.mask[row], texel)
            elif shadow != UNSHADOWED:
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


@kernel(_nrt=False, fastmath={"contract"})
def gather_bricks(
    start: int, stop: int, factors: FactorTable, radiance: np.ndarray, bounced: np.ndarray
) -> None:
    # Twenty-seven running sums do not fit in registers; nine do.
    for probe in range(start, stop):
        for channel in range(3):
            s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = np.float32(0)
            for factor in range(factors.first[probe], factors.first_sky[probe]):
                light, w = radiance[factors.brick[factor], channel], factors.weights[factor]
                s0, s1, s2 = s0 + light * w[0], s1 + light * w[1], s2 + light * w[2]
                s3, s4, s5 = s3 + light * w[3], s4 + light * w[4], s5 + light * w[5]
                s6, s7, s8 = s6 + light * w[6], s7 + light * w[7], s8 + light * w[8]
            for term, total in enumerate((s0, s1, s2, s3, s4, s5, s6, s7, s8)):
                bounced[probe, channel, term] = total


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
    sources, shares = np.empty(count, np.uint32), np.empty(count, np.float32)
    places = np.full(count, -1)
    lobes = np.zeros((len(factors.first), 9), np.float32)
    for brick in range(count):
        if len(sources) < size + count:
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
        r = g = b = np.float32(0)
        for link in range(np.uint64(starts[brick]), np.uint64(starts[brick + 1])):
            source, share = sources[link], shares[link]
            r += share * radiance[source, 0]
            g += share * radiance[source, 1]
            b += share * radiance[source, 2]
        new = add(load(first, brick, 0), times(load(albedo, brick, 0), _positive((r, g, b))))
        brightness = dot(new, WHITE)
        change = abs(brightness - dot(load(radiance, brick, 0), WHITE))
        worst = max(worst, change / (brightness + dim))
        store(radiance, brick, new)
    return worst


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
def _bit(words: np.ndarray, row: int, index: int) -> int:
    return np.int64(words[row, index >> 5]) >> (index & 31) & 1
