from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.made_up import random_samples

from lightkiln.errors import LightkilnError
from lightkiln.formats.sample_files import write_samples
from lightkiln.formats.samples import join_samples
from lightkiln.maths.box import Box
from lightkiln.prepare.clean import read_clean_samples
from lightkiln.prepare.jitter import jittered_copies
from lightkiln.prepare.smooth import smooth
from lightkiln.prepare.split import split
from lightkiln.settings.prepare import JitterSettings, SmoothSettings, SplitSettings

MODES = st.sampled_from(["surface", "sh"])


@given(MODES, st.integers(1, 60), st.integers(0, 20), st.floats(-1, 1), st.integers(0, 99))
def test_smoothing_equals_brute_force(mode, count, k, threshold, seed):
    samples = random_samples(mode, count, seed)
    smoothed = smooth(samples, SmoothSettings(k=k, normal_thresh=threshold))
    for row, position in enumerate(samples.positions):
        near = np.argsort(np.linalg.norm(samples.positions - position, axis=1))[: max(k, 1)]
        if mode == "surface":
            near = near[(samples.normals[near] @ samples.normals[row] >= threshold) | (near == row)]
        assert smoothed.values[row] == pytest.approx(samples.values[near].mean(axis=0), rel=1e-4)
        variance = samples.variance[near].sum() / len(near) ** 2
        assert smoothed.variance[row] == pytest.approx(variance, rel=1e-4)


def test_coincident_points_on_two_sides_of_a_wall_keep_their_own_light():
    side = np.float32([1, -1] * 20)[:, None]
    samples = replace(
        random_samples("surface", 40),
        positions=np.zeros((40, 3), np.float32),
        normals=side * np.float32([1, 0, 0]),
        values=(side + 1) * np.ones(3, np.float32),
    )
    assert smooth(samples, SmoothSettings(k=2)).values == pytest.approx(samples.values)


@pytest.mark.parametrize(("mode", "mean_distance"), [("surface", 2 / 3), ("sh", 3 / 4)])
def test_jitter_fills_a_disc_or_ball_of_a_world_space_radius(mode, mean_distance):
    samples = random_samples(mode, 500)
    before = samples.positions.copy()
    copies = jittered_copies(samples, JitterSettings(copies=8, radius=0.25))
    steps = copies.positions.reshape(8, -1, 3) - samples.positions
    distances = np.linalg.norm(steps, axis=-1) / 0.25
    assert distances.max() <= 1.0001
    assert distances.mean() == pytest.approx(mean_distance, abs=0.02)
    assert (copies.values.reshape(8, 500, -1) == samples.values).all()
    assert (samples.positions == before).all()
    if mode == "surface":
        assert np.abs((steps * samples.normals).sum(axis=-1)).max() < 1e-5


@given(st.integers(0, 2**32 - 1))
def test_the_split_has_its_share_and_duplicates_never_cross_it(seed):
    samples = random_samples("sh", 2000)
    training, held = split(join_samples([samples] * 2), SplitSettings(fraction=0.25, seed=seed))
    assert len(training) + len(held) == 4000
    assert len(held) == pytest.approx(1000, abs=200)
    assert not set(map(bytes, training.positions)) & set(map(bytes, held.positions))


@pytest.mark.parametrize("suffix", [".bin", ".parquet", ".csv"])
def test_bad_rows_are_dropped_and_counted(tmp_path, capsys, suffix):
    samples = random_samples("surface", 100)
    samples.values[0, 1], samples.positions[1, 0], samples.normals[2, 2] = np.nan, np.inf, np.nan
    samples.values[3, 2], samples.normals[4] = -1, 0
    samples.normals[5] *= 3
    write_samples(tmp_path / f"bake{suffix}", samples)
    clean = read_clean_samples(tmp_path / f"bake{suffix}")
    assert (clean.values == samples.values[5:]).all()
    assert np.linalg.norm(clean.normals, axis=1) == pytest.approx(1, abs=1e-5)
    counts = "dropped 5 of 100 samples (3 NaN or infinite, 1 negative, 1 with a zero normal)"
    assert counts in capsys.readouterr().err


def test_only_the_constant_band_of_a_probe_may_not_be_negative(tmp_path):
    samples = random_samples("sh", 10)
    samples.values[0, 4] = samples.values[1, 5] = -1
    write_samples(tmp_path / "bake.bin", samples)
    assert (read_clean_samples(tmp_path / "bake.bin").values == samples.values[1:]).all()


def test_mostly_bad_data_is_refused(tmp_path):
    samples = random_samples("surface", 10)
    samples.values[:8] = np.nan
    write_samples(tmp_path / "bake.bin", samples)
    with pytest.raises(LightkilnError, match=r"bake\.bin: 8 of 10 samples are unusable"):
        read_clean_samples(tmp_path / "bake.bin")


@pytest.mark.parametrize("corner", [0.0, np.nan, 0.5])
def test_a_box_that_does_not_hold_the_points_is_replaced(tmp_path, corner):
    samples = replace(random_samples("sh", 50), box=Box.of((0, 0, 0), (corner,) * 3))
    write_samples(tmp_path / "bake.bin", samples)
    assert read_clean_samples(tmp_path / "bake.bin").box.contains(samples.positions).all()
