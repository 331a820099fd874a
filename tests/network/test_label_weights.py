from dataclasses import replace

import numpy as np
from support.networks import UNIT_BOX

from lightkiln.formats.samples import Samples
from lightkiln.network.noise import label_weights


def room_and_court(count=20_000):
    """A floor whose left half is dim and clean, and whose right half is bright and noisy."""
    rng = np.random.default_rng(0)
    positions = rng.random((count, 3), np.float32) * np.float32([1, 0, 1])
    room = positions[:, 0] < 0.5
    light = np.where(room, 0.1 * rng.gamma(100, 1 / 100, count), 3 * rng.gamma(4, 1 / 4, count))
    normals = np.tile(np.float32([0, 1, 0]), (count, 1))
    return Samples(positions, normals, np.float32(light[:, None].repeat(3, 1)), UNIT_BOX), room


def test_a_clean_dim_room_counts_for_more_than_a_noisy_court():
    samples, room = room_and_court()
    weights = label_weights(samples)
    assert np.median(weights[room]) > 10
    assert weights.min() == np.median(weights[~room]) == 1


def test_a_label_has_no_say_in_its_own_weight():
    samples, room = room_and_court()
    row, values = np.flatnonzero(room & (samples.positions[:, 0] < 0.2))[0], samples.values.copy()
    values[row] *= 300
    before, after = label_weights(samples), label_weights(replace(samples, values=values))
    change = after / before
    assert abs(change[row] / np.median(change[room]) - 1) < 0.005
    assert (after / before).min() < 0.7


def test_even_light_and_darkness_weigh_alike():
    samples, _ = room_and_court()
    for light in (0, 2):
        even = replace(samples, values=np.full_like(samples.values, light))
        assert (label_weights(even) == 1).all()
