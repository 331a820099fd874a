import math
import struct
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.made_up import random_samples, random_weights

from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import (
    Architecture,
    FrequencyEncoding,
    HashEncoding,
    TriplaneEncoding,
)
from lightkiln.formats.sample_files import write_samples
from lightkiln.formats.weights import read_weights, write_weights
from lightkiln.network.query import encode, query

ARCHITECTURES = st.builds(
    Architecture,
    st.sampled_from(["surface", "sh"]),
    st.one_of(
        st.builds(
            HashEncoding,
            *(st.integers(1, 4), st.sampled_from([16, 1000]), st.integers(1, 3)),
            *(st.just(2.0), st.sampled_from([2.0, 40.0])),
        ),
        st.builds(TriplaneEncoding, st.integers(2, 5), st.integers(1, 3)),
        st.builds(FrequencyEncoding, st.integers(1, 4), st.booleans()),
    ),
    st.integers(1, 18),
    st.integers(1, 4),
)
SMALL = Architecture("surface", TriplaneEncoding(4, 2), 8, 2)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("weights") / "net.bin"


@given(ARCHITECTURES)
def test_round_trip(path, architecture):
    weights = random_weights(architecture)
    write_weights(path, weights)
    back = read_weights(path)
    assert (back.architecture, back.box) == (architecture, weights.box)
    assert path.stat().st_size == architecture.file_bytes
    for written, read in zip(
        (weights.table, *sum(weights.layers, ())), (back.table, *sum(back.layers, ())), strict=True
    ):
        assert np.array_equal(written, read)


def test_a_file_packed_by_hand(path):
    header = struct.pack("<4I2f2I6f", 2, 0, 0, 1, 0, 0, 2, 1, 0, 0, 0, 2, 4, 8)
    hidden = [[1, 1, 1, 0, 0, 0, 9, 9], [0, 0, 0, 0, -1, 0, 9, 9]], [0.25, 0]
    last = [[1, 0, 9, 9], [0, 1, 9, 9], [0, 0, 9, 9], [9, 9, 9, 9]], [0, 0, -1, 9]
    path.write_bytes(header + b"".join(np.array(a, "<f2").tobytes() for a in (*hidden, *last)))
    got = query(
        read_weights(path), np.array([[1, 1, 99], [-5, 0, 0]]), np.array([[0, 2, 0], [0, -2, 0]])
    )
    assert got == pytest.approx(np.exp([[2, 0, -1], [0.25, 1, -1]]), rel=1e-6)


@given(st.tuples(*[st.floats(0, 1)] * 3))
def test_hash_levels_against_integer_arithmetic(u):
    weights = random_weights(Architecture("sh", HashEncoding(3, 500, 1, 3, 48), 4, 1))
    position = weights.box.minimum + weights.box.extent * u
    for level, got in enumerate(encode(weights, position[None])[0]):
        size = 3 * 4**level
        entries = min(500, math.ceil(size**3 / 8) * 8)
        at, expected = [(size - 1) * value + 0.5 for value in u], 0
        for corner in np.ndindex(2, 2, 2):
            x, y, z = (int(p) + c for p, c in zip(at, corner, strict=True))
            hashed = (x ^ y * 2654435761 ^ z * 805459861) % 2**32
            entry = (x + y * size + z * size**2 if size**3 <= 500 else hashed) % entries
            share = math.prod(p % 1 if c else 1 - p % 1 for p, c in zip(at, corner, strict=True))
            expected += share * float(weights.table[level, entry, 0])
        assert got == pytest.approx(expected, abs=1e-4)


def test_planes_run_fastest_along_their_first_axis():
    weights = random_weights(Architecture("sh", TriplaneEncoding(3, 1), 4, 1))
    weights = replace(weights, table=np.arange(27, dtype=np.float16).reshape(3, 3, 3, 1))
    position = weights.box.minimum + weights.box.extent * (0.25, 0.5, 1)
    assert list(encode(weights, position[None])[0]) == [0.5 + 3, 9 + 0.5 + 6, 18 + 1 + 6]


@pytest.mark.parametrize("value", [np.nan, np.inf, 7e4])
def test_what_fp16_cannot_hold_is_never_written(path, value):
    path.write_bytes(b"earlier")
    weights = random_weights(SMALL)
    with pytest.raises(LightkilnError, match="not written"):
        write_weights(path, replace(weights, table=np.full(weights.table.shape, value)))
    assert path.read_bytes() == b"earlier"


@given(st.integers(0, SMALL.file_bytes - 1))
def test_every_truncation_is_refused_by_name(path, length):
    write_weights(path, random_weights(SMALL))
    path.write_bytes(path.read_bytes()[:length])
    with pytest.raises(LightkilnError, match=r"net\.bin"):
        read_weights(path)


@given(ARCHITECTURES, st.integers(0, 13), st.binary(min_size=4, max_size=4))
def test_a_damaged_header_is_refused_or_still_evaluates(path, architecture, field, word):
    write_weights(path, random_weights(architecture))
    data = path.read_bytes()
    path.write_bytes(data[: 4 * field] + word + data[4 * field + 4 :])
    with suppress(LightkilnError):
        assert np.isfinite(query(read_weights(path), np.ones((1, 3)), np.ones((1, 3)))).all()


def test_bake_data_is_not_taken_for_weights(path):
    write_samples(path, random_samples("sh", 2))
    with pytest.raises(LightkilnError, match="not a weight file"):
        read_weights(path)


def test_reading_weights_needs_numpy_alone():
    code = (
        "import sys, numpy; before = set(sys.modules); import lightkiln.network.query;"
        "print({m.split('.')[0] for m in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert loaded.strip() == "{'lightkiln'}"
