"""What each surfel can see of any sun and of the scene's lamps, traced once and kept as bits."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from lightkiln.maths.vectors import dot, fibonacci_sphere, random_directions, unit
from lightkiln.progress import progress
from lightkiln.prt.surfels import Surfels, group_by_cell
from lightkiln.prt.transfer import (
    ALWAYS_SHADOWED,
    MASK_SIDE,
    MASK_WORDS,
    NEVER_SHADOWED,
    lamps_of,
    words_for,
)
from lightkiln.trace.tracer import Tracer

# A first look takes this many rays. Only neighbourhoods, of this many spacings,
# in which its answers differ are traced in full.
_FIRST_LOOK = 64
_NEIGHBOURHOOD = 2.0
_RAYS_A_CHUNK = 1 << 18


@dataclass(frozen=True, eq=False)
class SunShadows:
    tangent: np.ndarray
    """Turned at random for each surfel, so that a brick's masks do not step together."""
    openness: np.ndarray
    mask: np.ndarray
    masks: np.ndarray


def trace_sun_shadows(
    tracer: Tracer, surfels: Surfels, spacing: float, rng: np.random.Generator
) -> SunShadows:
    local, texels = _mask_directions()
    tangent = unit(np.cross(surfels.normal, random_directions(rng, len(surfels))))
    frames = np.stack([tangent, np.cross(surfels.normal, tangent), surfels.normal], axis=1)
    origins = surfels.position + surfels.normal * tracer.epsilon

    def look(label: str, rows: np.ndarray, ways: np.ndarray) -> Iterator[tuple[np.ndarray, ...]]:
        step = _RAYS_A_CHUNK // len(ways)
        with progress(label, len(rows)) as advance:
            for start in range(0, len(rows), step):
                chunk = rows[start : start + step]
                passed = tracer.transmittance(origins[chunk, None], ways @ frames[chunk])
                yield chunk, _by_chance(passed, rng).reshape(len(chunk), -1)
                advance(len(chunk))

    glance = np.zeros(len(surfels))
    for rows, clear in look("looking for sky", np.arange(len(surfels)), _first_look()):
        glance[rows] = clear.mean(axis=1)
    groups = group_by_cell(surfels.position, surfels.normal, _NEIGHBOURHOOD * spacing)
    openness = (np.bincount(groups, glance) / np.bincount(groups))[groups]
    mask = np.where(openness == 1, NEVER_SHADOWED, ALWAYS_SHADOWED)

    masks = [_pack_bits(np.repeat([[False], [True]], MASK_SIDE**2, axis=1), MASK_WORDS)]
    mixed, count = np.flatnonzero((openness > 0) & (openness < 1)), 2
    for rows, clear in look("tracing shadows", mixed, local):
        openness[rows] = np.einsum("sd,d->s", clear, local[:, 2] / local[:, 2].sum())
        mask[rows[clear.all(axis=1)]] = NEVER_SHADOWED
        stored = np.flatnonzero(clear.any(axis=1) & ~clear.all(axis=1))
        mask[rows[stored]] = count + np.arange(len(stored))
        masks.append(_pack_bits(clear[stored][:, texels], MASK_WORDS))
        count += len(stored)
    return SunShadows(tangent, openness, mask, np.concatenate(masks))


def trace_lamp_shadows(tracer: Tracer, surfels: Surfels, rng: np.random.Generator) -> np.ndarray:
    lamps = lamps_of(tracer.scene.lights)
    origins = surfels.position + surfels.normal * tracer.epsilon
    clear = np.zeros((len(surfels), len(lamps)), bool)
    for index, lamp in enumerate(lamps):
        offsets = lamp.position - origins
        rows = np.flatnonzero(dot(offsets, surfels.normal) > 0)
        reach = np.linalg.norm(offsets[rows], axis=1) - tracer.epsilon
        passed = tracer.transmittance(origins[rows], offsets[rows], reach)
        clear[rows, index] = _by_chance(passed, rng)
    return _pack_bits(clear, words_for(len(lamps)))


def _first_look() -> np.ndarray:
    return fibonacci_sphere(2 * _FIRST_LOOK)[:_FIRST_LOOK, [0, 2, 1]]


def _mask_directions() -> tuple[np.ndarray, np.ndarray]:
    """Directions about +Z by Lambert's equal-area projection, and each texel's among them.

    A texel whose middle lies beyond the horizon takes the nearest one within it.
    """
    steps = (np.arange(MASK_SIDE) + 0.5) / MASK_SIDE * 2 - 1
    square = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    disc = square[np.square(square).sum(axis=1) < 1]
    height = 1 - np.square(disc).sum(axis=1, keepdims=True)
    return np.hstack([disc * np.sqrt(1 + height), height]), KDTree(disc).query(square)[1]


def _by_chance(transmittance: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """One bit cannot dim the light behind glass, but a brick's bits on average do."""
    return np.einsum("nc->n", transmittance) > 3 * rng.random(len(transmittance))


def _pack_bits(bits: np.ndarray, words: int) -> np.ndarray:
    padded = np.zeros((len(bits), 32 * words), bool)
    padded[:, : bits.shape[1]] = bits
    return np.packbits(padded, axis=1, bitorder="little").view("<u4")
