import struct
import tracemalloc
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.made_up import random_samples, random_weights

from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import Architecture, FrequencyEncoding
from lightkiln.formats.sample_files import read_samples, write_samples
from lightkiln.formats.weights import write_weights

MODES = st.sampled_from(["surface", "sh"])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("échantillons cuits")


@given(MODES, st.integers(1, 40), st.sampled_from([".bin", ".parquet", ".csv"]))
def test_round_trip(folder, mode, count, suffix):
    samples = random_samples(mode, count)
    write_samples(folder / f"bake{suffix}", samples)
    back = read_samples(folder / f"bake{suffix}")
    assert back.mode == mode
    assert np.array_equal(list(back.columns().values()), list(samples.columns().values()))


def test_parquet_keeps_box_variance_and_provenance(folder):
    samples = replace(random_samples("sh", 5), provenance={"scene": "é.glb"})
    write_samples(folder / "bake.parquet", samples)
    back = read_samples(folder / "bake.parquet")
    assert (back.box, back.provenance) == (samples.box, samples.provenance)
    assert np.array_equal(back.variance, samples.variance)
    assert pq.read_schema(folder / "bake.parquet").names[2:6] == ["z", "r_l0", "r_l1x", "r_l1y"]


def test_parquet_from_another_tool(folder):
    names = ["B", "g", "r", "nz", "ny", "nx", "z", "y", "x"]
    table = pa.table({"label": ["a"], **{name: [float(i)] for i, name in enumerate(names)}})
    pq.write_table(table, folder / "theirs.parquet")
    assert read_samples(folder / "theirs.parquet").values.tolist() == [[2, 1, 0]]
    pq.write_table(table.drop_columns("ny"), folder / "theirs.parquet")
    with pytest.raises(LightkilnError, match="no column ny"):
        read_samples(folder / "theirs.parquet")


@pytest.mark.parametrize(("version", "floats"), [(1, 18), (2, 30)])
def test_binary_layout_packed_by_hand(folder, version, floats):
    data = struct.pack(f"<I6fI{floats}f", 2, 0, 0, 0, 9, 9, 9, version, *range(floats))
    (folder / "hand.bin").write_bytes(data)
    samples = read_samples(folder / "hand.bin")
    assert samples.positions.tolist() == [[0, 1, 2], [3, 4, 5]]
    assert samples.values[0, 0] == (12 if version == 1 else 6)
    write_samples(folder / "again.bin", samples)
    assert (folder / "again.bin").read_bytes() == data


@given(MODES, st.sampled_from([".bin", ".parquet"]), st.floats(0, 0.999))
def test_every_truncation_is_refused_by_name(folder, mode, suffix, share):
    path = folder / f"cut{suffix}"
    write_samples(path, random_samples(mode, 9))
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * share)])
    with pytest.raises(LightkilnError, match=path.name):
        read_samples(path)


@given(st.floats(0, 0.999), st.integers(1, 255))
def test_damaged_parquet_is_refused_or_gives_the_same_values(folder, share, flip):
    path, samples = folder / "damaged.parquet", random_samples("surface", 200)
    write_samples(path, samples)
    data = bytearray(path.read_bytes())
    data[int(len(data) * share)] ^= flip
    path.write_bytes(data)
    with suppress(LightkilnError):
        assert np.array_equal(read_samples(path).values, samples.values)


def test_a_header_that_claims_too_much_is_refused_without_allocating(folder):
    (folder / "liar.bin").write_bytes(struct.pack("<I6fI", 4_000_000_000, *[0] * 6, 2) + bytes(60))
    tracemalloc.start()
    with pytest.raises(LightkilnError, match="4000000000 samples"):
        read_samples(folder / "liar.bin")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1 << 20


def test_weights_are_named_as_the_wrong_kind(folder):
    architecture = Architecture("sh", FrequencyEncoding(2, False), 8, 2)
    write_weights(folder / "net.bin", random_weights(architecture))
    with pytest.raises(LightkilnError, match="is a weight file, not bake data"):
        read_samples(folder / "net.bin")
