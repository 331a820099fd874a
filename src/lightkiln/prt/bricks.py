"""Grouping surfels into bricks, and a probe's rays into factors.

A brick has one colour. A cell's floor may be half in a sunlit court and half under an arcade,
so a group of one cell and direction is halved for as long as probes would see the difference.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lightkiln.prt.surfels import (
    PROBES_A_CHUNK,
    SKY,
    Sightings,
    Surfels,
    dominant_direction,
)
from lightkiln.prt.transfer import FACTOR, RAYS

# A split must take away this much relative error, summed over the probes that see the brick.
_WORTH_SPLITTING = 0.03
# Probes dimmer than this share of the mean all count alike.
_DIM = 0.2
_BOUNCES = 3
# A brick that takes more of a probe's rays is too wide for one direction to stand for.
_MOST_RAYS = 64
_SKY_PATCHES = 6 * 8


@dataclass(frozen=True, eq=False)
class Trials:
    """Grey lightings that stand for all those to come."""

    direct: np.ndarray
    """Irradiance [surfels, trials] before any bounce."""
    sky: np.ndarray
    weights: np.ndarray


def split_groups(
    groups: np.ndarray, surfels: Surfels, seen: Sightings, trials: Trials
) -> np.ndarray:
    """Each surfel's brick."""
    if not len(groups):
        return groups
    light, importance = _trial_light(surfels, seen, trials)
    brightness = (light / np.maximum(light.mean(axis=0), 1e-30)).mean(axis=1)
    features = np.column_stack([surfels.position, brightness, np.log(brightness + 1e-6)])
    bricks, rows = groups.copy(), np.arange(len(groups))
    while len(rows):
        members = np.unique(bricks[rows], return_inverse=True)[1]
        gain, upper = _best_halves(members, features[rows], light[rows], importance[rows])
        splitting = gain > _WORTH_SPLITTING
        halves = np.zeros_like(bricks)
        halves[rows] = upper & splitting
        bricks = np.unique(2 * bricks + halves, return_inverse=True)[1]
        rows = rows[splitting]
    return bricks


def _trial_light(
    surfels: Surfels, seen: Sightings, trials: Trials
) -> tuple[np.ndarray, np.ndarray]:
    """Grey radiance [surfels, trials], and the relative change it makes to probes, summed."""
    hit = seen.surfel != SKY
    starts = np.append(0, np.cumsum(hit.sum(axis=1)))
    shares = np.full(starts[-1], 1 / RAYS, np.float32)
    sight = sparse.csr_array((shares, seen.surfel[hit], starts), (len(hit), len(surfels)))
    sight.sum_duplicates()
    nearest = np.searchsorted(seen.probes, surfels.probe)
    albedo = surfels.albedo.mean(axis=1, keepdims=True).astype(np.float32)
    light = first = (albedo * trials.direct / np.pi).astype(np.float32)
    for _ in range(_BOUNCES):
        around = sight @ light
        light = first + albedo * around[nearest]
    around = around + np.outer(1 - hit.mean(axis=1), trials.sky).astype(np.float32)
    felt = 1 / np.maximum(around + _DIM * around.mean(axis=0), 1e-20)
    return light, (sight.T @ felt) * trials.weights


def _best_halves(
    members: np.ndarray, features: np.ndarray, light: np.ndarray, importance: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each surfel, the gain of its brick's best split at a feature's mean, and its side."""
    count, rows = members.max() + 1, np.arange(len(members))
    moments = np.hstack([importance, importance * light], dtype=np.float64)
    gains, sides = [], []
    for feature in features.T:
        upper = feature > (np.bincount(members, feature) / np.bincount(members))[members]
        adder = sparse.csr_array(
            (np.ones(len(rows)), (2 * members + upper, rows)), (2 * count, len(rows))
        )
        (low, low_light), (high, high_light) = (
            (adder @ moments).reshape(count, 2, 2, -1).transpose(1, 2, 0, 3)
        )
        gains.append((np.abs(low_light * high - high_light * low) / (low + high)).sum(axis=1))
        sides.append(upper)
    best = np.argmax(gains, axis=0)[members]
    return np.array(gains)[best, members], np.array(sides)[best, rows]


def gather_factors(seen: Sightings, bricks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All factors in order, and how many of each open probe's are bricks and sky, [probes, 2]."""
    first_patch = int(bricks.max(initial=0)) + 1
    brick_of, kinds = np.append(bricks, 0), first_patch + _SKY_PATCHES
    parts, counts = [], []
    for start in range(0, len(seen.probes), PROBES_A_CHUNK):
        rows = slice(start, start + PROBES_A_CHUNK)
        surfel, directions = seen.surfel[rows], seen.directions(rows)
        octant = (directions > 0) @ [1, 2, 4]
        patch = 8 * dominant_direction(directions) + octant
        targets = np.where(surfel == SKY, first_patch + patch, brick_of[surfel])
        keys = targets + kinds * np.arange(len(targets))[:, None]
        index, rays = np.unique(keys.ravel(), return_inverse=True, return_counts=True)[1:]
        part = (rays[index] > _MOST_RAYS).reshape(keys.shape) * octant
        keys, index, rays = np.unique(
            (8 * keys + part).ravel(), return_inverse=True, return_counts=True
        )
        probe, target = np.divmod(keys // 8, kinds)
        is_sky = target >= first_patch
        factors = np.zeros(len(keys), FACTOR)
        factors["brick"], factors["rays"] = np.where(is_sky, 0, target), rays
        sums = np.stack([np.bincount(index, axis) for axis in directions.reshape(-1, 3).T], axis=1)
        factors["direction"] = np.round(127 * sums / rays[:, None])
        parts.append(factors)
        counts.append(np.bincount(2 * probe + is_sky, minlength=2 * len(targets)).reshape(-1, 2))
    return np.concatenate(parts), np.concatenate(counts)
