"""The correction: a factor on the probes' light, by place and normal, kept in a hash table.

Three lattices of falling cell size each add to its logarithm. A node has a value for each of
the six axis directions, which a normal blends by its squares. `PrtSample.hlsl` reads the same.
"""

import math
from typing import Any

import numpy as np

from lightkiln.maths.kernel import kernel, kernel_part
from lightkiln.prt.transfer import GAIN, Grid

# Nodes for each spacing, along an axis.
LEVELS = (1.0, 3.0, 9.0)
STEPS_A_UNIT = 32
# The logarithm's ceiling: a light that the trials did not foresee must not flare up.
MOST_GAIN = 0.9
_CORNERS = 8 * len(LEVELS)
_LOW_WORD = 0xFFFFFFFF
# A node starts as if so many samples had found the probes right, which keeps noise out.
_PRIOR = 1.0
# A sample that happened on a bright spot pulls no harder than one that is this much too dark.
_MOST_SURPRISE = 1.5
# A value fades to nothing as it falls to this many times its standard error.
_SIGNIFICANT = 2.0
# A finer lattice learns only where a surface is within this many of its cells.
_NEAR = 2.5
_SLOTS_A_NODE = 3


def gains_at(
    gains: np.ndarray, grid: Grid, positions: np.ndarray, normals: np.ndarray
) -> np.ndarray:
    """The factor at each point; 1 wherever nothing was learnt."""
    factors = np.ones(len(positions), np.float32)
    if len(gains):
        words = np.require(gains.view(np.int8).reshape(-1, GAIN.itemsize), requirements=["C", "W"])
        _look_up(*_on_lattice(grid, positions, normals), words, factors)
    return factors


def fit_gains(
    grid: Grid, positions: np.ndarray, normals: np.ndarray, ratios: np.ndarray, room: np.ndarray
) -> np.ndarray:
    """The table whose factors follow the noisy `ratios`. Points must come in random order.

    `room` is the distance from each point to the nearest surface that it faces.
    """
    keys = np.full(4 << len(positions).bit_length(), -1, np.int64)
    values, evidence, scatter = np.zeros((3, len(keys), 6), np.float32)
    samples = *_on_lattice(grid, positions, normals), ratios, room / grid.spacing
    _learn(*samples, keys, values, evidence, scatter)

    # What the samples' own scatter could explain would show as mottling on a plain wall.
    noise = _SIGNIFICANT**2 * scatter / (_PRIOR + evidence) ** 2
    values *= np.maximum(1 - noise / np.maximum(values * values, 1e-12), 0)
    steps = np.clip(np.round(STEPS_A_UNIT * values), -127, 127).astype(np.int8)
    worth = (np.abs(steps) * evidence).sum(axis=1)
    slots = min(1 << (_SLOTS_A_NODE * int(np.count_nonzero(worth))).bit_length(), len(keys))
    # Of the nodes that come to share a slot, the one that matters most keeps it.
    worth = worth.reshape(-1, slots)
    kept = np.flatnonzero(worth.any(axis=0))
    winners = kept + slots * worth[:, kept].argmax(axis=0)
    gains = np.zeros(slots, GAIN)
    gains["tag"][kept], gains["values"][kept] = _tag(keys[winners]), steps[winners]
    return gains


def _on_lattice(
    grid: Grid, positions: np.ndarray, normals: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    at = np.clip((positions - grid.origin) / grid.spacing, 0, np.subtract(grid.shape, 1))
    return np.array(at, np.float32, order="C"), np.array(normals, np.float32, order="C")


@kernel_part
def _node(at: np.ndarray, row: int, corner: int) -> tuple[int, float]:
    """The key and trilinear weight of one of a point's nodes."""
    level = corner >> 3
    key, weight = level * 3674653429, 1.0
    for axis, prime in enumerate((1, 2654435761, 805459861)):
        along = at[row, axis] * LEVELS[level]
        low, upper = int(along), corner >> axis & 1
        key += (low + upper) * prime
        weight *= along - low if upper else 1.0 - (along - low)
    return key & _LOW_WORD, weight


@kernel_part
def _slot(key: int, slots: int) -> int:
    key = (key ^ key >> 16) * 0x7FEB352D & _LOW_WORD
    key = (key ^ key >> 15) * 0x2C1B3C6D & _LOW_WORD
    return (key ^ key >> 16) & (slots - 1)


@kernel_part
def _tag(key: Any) -> Any:
    """Tells a node from the others that would take its slot."""
    return (key * 0x297A2D39 & _LOW_WORD) >> 16


@kernel_part
def _facing(normals: np.ndarray, row: int, axis: int) -> tuple[int, float]:
    along = normals[row, axis]
    return 2 * axis + (along < 0), along * along


@kernel(_nrt=False)
def _look_up(at: np.ndarray, normals: np.ndarray, table: np.ndarray, out: np.ndarray) -> None:
    for row in range(len(at)):
        total = 0.0
        for corner in range(_CORNERS):
            key, weight = _node(at, row, corner)
            slot = _slot(key, len(table))
            if (table[slot, 6] & 255) | (table[slot, 7] & 255) << 8 == _tag(key):
                for axis in range(3):
                    side, share = _facing(normals, row, axis)
                    total += weight * share * table[slot, side]
        out[row] = math.exp(min(total / STEPS_A_UNIT, MOST_GAIN))


@kernel
def _learn(
    at: np.ndarray,
    normals: np.ndarray,
    ratios: np.ndarray,
    room: np.ndarray,
    keys: np.ndarray,
    values: np.ndarray,
    evidence: np.ndarray,
    scatter: np.ndarray,
) -> None:
    """One pass, in which a value moves less the more samples it has already met."""
    slots, weights = np.empty(_CORNERS, np.int64), np.empty(_CORNERS)
    for row in range(len(at)):
        total = 0.0
        for corner in range(_CORNERS):
            key, weight = _node(at, row, corner)
            slots[corner] = slot = _slot(key, len(keys))
            if keys[slot] < 0:
                keys[slot] = key
            weights[corner] = weight if keys[slot] == key else 0.0
            for axis in range(3):
                side, share = _facing(normals, row, axis)
                total += weights[corner] * share * values[slot, side]
        gain = math.exp(min(total, MOST_GAIN))
        excess = max(gain - ratios[row], -_MOST_SURPRISE * gain) / (0.5 + 0.5 * gain)
        for corner in range(_CORNERS):
            has_detail = corner < 8 or room[row] * LEVELS[corner >> 3] < _NEAR
            for axis in range(3):
                side, share = _facing(normals, row, axis)
                slot, pull = slots[corner], weights[corner] * share
                evidence[slot, side] += pull
                pull *= has_detail
                scatter[slot, side] += (excess * pull) ** 2
                values[slot, side] -= excess * pull / (_PRIOR + evidence[slot, side])
