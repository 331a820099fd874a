import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit
from support.rooms import grey, quad, scene_of, two_rooms, uniform_sky

from lightkiln.trace.sampler import sobol_pair
from lightkiln.trace.tracer import Tracer


@njit
def pairs(key, dimension, count):
    return [sobol_pair(key, sample, dimension) for sample in range(count)]


@given(st.integers(-(2**63), 2**63 - 1), st.integers(0, 50), st.integers(0, 6))
def test_every_64_samples_fill_each_elementary_interval_once(key, dimension, split):
    cells = (np.array(pairs(key, dimension, 64)) * (2**split, 2 ** (6 - split))).astype(int)
    assert len(np.unique(cells, axis=0)) == 64


def test_dimensions_are_uncorrelated():
    columns = np.hstack([pairs(7, dimension, 4096) for dimension in range(6)])
    assert np.abs(np.corrcoef(columns.T) - np.eye(12)).max() < 0.08


def test_the_same_bytes_whatever_the_thread_count_or_split(monkeypatch):
    tracer = Tracer(two_rooms())
    points = np.random.default_rng(0).uniform((-3, 1, -1), (-1, 2, 1), (3000, 3))

    def baked(threads, rows=slice(0, None), seed=5):
        monkeypatch.setenv("LIGHTKILN_THREADS", str(threads))
        options = {"spp": 16, "bounces": 4, "seed": seed, "first_index": rows.start}
        return tracer.radiance_sh(points[rows], **options).values

    assert baked(1).tobytes() == baked(3).tobytes()
    assert baked(1)[1234:].tobytes() == baked(2, slice(1234, None)).tobytes()
    assert not np.array_equal(baked(1), baked(1, seed=6))


def test_variance_is_that_of_independent_paths():
    # Half the sky is hidden, so a path is a fair coin worth π.
    wall = quad((0, 1, 1e4), (0, 0, 1e4), (1e4, 0, 0))
    tracer = Tracer(scene_of((wall, grey(0))), uniform_sky(1))
    estimate = tracer.irradiance(np.zeros((1, 3)), np.array([[0, 1, 0]]), spp=256, bounces=0)
    assert estimate.variance[0] == pytest.approx(np.pi**2 / 4 / 256, rel=0.02)
