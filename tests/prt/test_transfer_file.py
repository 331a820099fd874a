import struct
import zlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.scene_files import damaged, edits

from lightkiln.errors import LightkilnError
from lightkiln.maths.vectors import fibonacci_sphere
from lightkiln.prt.bake import bake_transfer
from lightkiln.prt.lighting import Lighting, uniform_sky
from lightkiln.prt.relight import Relighter
from lightkiln.prt.sample import irradiance_at
from lightkiln.prt.transfer_file import HEADER_BYTES, read_transfer, write_transfer
from lightkiln.scene.model import Light
from lightkiln.settings.prt import PrtSettings

MOVED = Light("point", (1, 1, 1), (0.5, 1, 2))


@pytest.fixture(scope="module")
def saved(court, tmp_path_factory):
    path = tmp_path_factory.mktemp("transfer") / "court.bytes"
    transfer = bake_transfer(court, PrtSettings(spacing=3), unity_axes=True)
    write_transfer(path, transfer)
    return path, path.read_bytes(), transfer


def reread(saved, data):
    path = saved[0].with_name("changed.bytes")
    path.write_bytes(data)
    return read_transfer(path)


def sealed(data):
    return data[:8] + struct.pack("<I", zlib.crc32(data[12:])) + data[12:]


def test_a_transfer_comes_back_as_it_was(saved):
    path, _, transfer = saved
    read = read_transfer(path)
    assert (read.grid, read.unity_axes) == (transfer.grid, True)
    for name, table in vars(transfer).items():
        if isinstance(table, np.ndarray):
            assert table.size and np.array_equal(getattr(read, name), table), name
    for got, light in zip(read.lights, transfer.lights, strict=True):
        assert got.kind == light.kind
        numbers = [np.hstack(list(vars(each).values())[1:]) for each in (got, light)]
        assert numbers[0] == pytest.approx(numbers[1], abs=1e-6)


@pytest.mark.parametrize("seed", [0, 1])
def test_the_seed_alone_decides_the_bytes(court, saved, tmp_path, monkeypatch, seed):
    monkeypatch.setenv("LIGHTKILN_THREADS", "3")
    again = bake_transfer(court, PrtSettings(spacing=3, seed=seed), unity_axes=True)
    write_transfer(tmp_path / "again", again)
    assert ((tmp_path / "again").read_bytes() == saved[1]) == (seed == 0)


@given(length=st.integers(0, 200) | st.integers(0, 10**5))
def test_any_other_length_is_refused(saved, length):
    data = saved[1].ljust(length, b"\0")[:length]
    if data != saved[1]:
        with pytest.raises(LightkilnError, match=r"changed\.bytes: "):
            reread(saved, data)


@given(changes=edits)
def test_any_changed_byte_is_refused(saved, changes):
    if (data := damaged(saved[1], changes)) != saved[1]:
        with pytest.raises(LightkilnError, match=r"changed\.bytes: "):
            reread(saved, data)


@pytest.mark.parametrize("offset", range(44, HEADER_BYTES, 4))
def test_huge_counts_are_refused_by_the_length(saved, offset):
    data = saved[1][:offset] + b"\xff" * 4 + saved[1][offset + 4 :]
    with pytest.raises(LightkilnError, match="its header needs"):
        reread(saved, sealed(data))


@pytest.mark.parametrize(
    ("table", "column", "value", "cause"),
    [
        ("factors", "brick", 10**6, "names a brick"),
        ("surfels", "probe", 10**6, "names a probe"),
        ("surfels", "mask", 10**6, "or mask"),
        ("surfels", "albedo", np.nan, "NaN"),
        ("probes", "first_factor", 7, "ranges of factors"),
        ("bricks", "surfels", 10**6, "ranges of surfels"),
    ],
)
def test_tables_that_do_not_fit_are_refused(saved, table, column, value, cause):
    changed = getattr(saved[2], table).copy()
    changed[column] = value
    write_transfer(path := saved[0].with_name("unfit.bytes"), replace(saved[2], **{table: changed}))
    with pytest.raises(LightkilnError, match=cause):
        read_transfer(path)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@given(changes=edits)
def test_whatever_is_accepted_can_be_relit(saved, changes):
    with suppress(LightkilnError):
        body = saved[1][:HEADER_BYTES] + zlib.decompress(saved[1][HEADER_BYTES:], -15)
        body = damaged(body, changes)
        packed = body[:HEADER_BYTES] + zlib.compress(body[HEADER_BYTES:], 0, -15)
        transfer = reread(saved, sealed(packed))
        light = Relighter(transfer).converge(
            Lighting((*transfer.lights, MOVED), uniform_sky((1, 1, 1)))
        )
        points = fibonacci_sphere(4)
        assert not (irradiance_at(transfer, light, points, points) < 0).any()


def test_a_later_version_is_named(saved):
    with pytest.raises(LightkilnError, match="version 3, and this lightkiln reads 1 to 2"):
        reread(saved, saved[1][:4] + struct.pack("<I", 3) + saved[1][8:])


def test_a_released_file_gives_the_light_that_it_gave(tmp_path):
    """Both files were written by the release, which had version 1."""
    path = Path(__file__).with_name("released.bytes")
    recorded = np.loadtxt(path.with_suffix(".csv"), delimiter=",", skiprows=1)
    assert path.read_bytes()[4] == 1
    write_transfer(tmp_path / "again.bytes", read_transfer(path))
    for transfer in map(read_transfer, (path, tmp_path / "again.bytes")):
        light = Relighter(transfer).converge(Lighting(transfer.lights, uniform_sky((1, 1, 1))))
        got = irradiance_at(transfer, light, recorded[:, :3], recorded[:, 3:6])
        assert got == pytest.approx(recorded[:, 6:], rel=1e-4)
