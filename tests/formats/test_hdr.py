import struct
from contextlib import suppress

import numpy as np
import OpenEXR
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from support.scene_files import damaged, edits

from lightkiln.errors import LightkilnError
from lightkiln.formats.hdr import read_hdr

# With an exponent of 136, a mantissa is the value itself.
SKY = np.arange(10, 28, dtype="f4").reshape(2, 3, 3)
RUNS = b"\2\2\0\x08" + b"\x88\x40" + b"\x08\0\1\2\3\4\5\6\7" + b"\x86\0\2\7\x09" + b"\x88\x87"


def radiance(size, body, header=b"FORMAT=32-bit_rle_rgbe\n"):
    return b"#?RADIANCE\n" + header + b"\n" + size + b"\n" + body


def flat(pixels):
    return np.pad(pixels, ((0, 0), (0, 0), (0, 1)), constant_values=136).astype("u1").tobytes()


@pytest.fixture
def read(tmp_path):
    def read_bytes(data):
        (tmp_path / "sky é").write_bytes(data)
        return read_hdr(tmp_path / "sky é")

    return read_bytes


@pytest.fixture
def exr(tmp_path):
    def write(channels, **header):
        planes = {name: np.ascontiguousarray(plane) for name, plane in channels.items()}
        OpenEXR.File(header, planes).write(str(tmp_path / "written.exr"))
        return (tmp_path / "written.exr").read_bytes()

    return write


def rgb(pixels, layer=""):
    return {layer + name: pixels[..., i] for i, name in enumerate("RGB")}


@pytest.mark.parametrize(
    ("size", "stored"),
    [
        (b"-Y 2 +X 3", SKY),
        (b"+Y 2 +X 3", SKY[::-1]),
        (b"-Y 2 -X 3", SKY[:, ::-1]),
        (b"+X 3 -Y 2", SKY.transpose(1, 0, 2)),
        (b"-X 3 -Y 2", SKY[:, ::-1].transpose(1, 0, 2)),
        (b"+X 3 +Y 2", SKY[::-1].transpose(1, 0, 2)),
    ],
)
def test_flat_scanlines_in_any_orientation(read, size, stored):
    assert_array_equal(read(radiance(size, flat(stored))), SKY)


def test_run_length_scanlines(read):
    expected = np.transpose([[64] * 8, range(8), [0] * 6 + [7, 9]]) / 2
    assert_array_equal(read(radiance(b"-Y 2 +X 8", RUNS * 2)), [expected] * 2)


def test_old_run_length_scanlines(read):
    body = b"\5\6\7\x88" + b"\1\1\1\2" + b"\1\1\1\1" + b"\5\5\5\0"
    assert_array_equal(read(radiance(b"-Y 1 +X 260", body)), [[[5, 6, 7]] * 259 + [[0, 0, 0]]])


@pytest.mark.parametrize(
    ("header", "gain"),
    [(b"EXPOSURE=2\nEXPOSURE= 4e0\n", 8), (b"EXPOSURE=0\n", 1), (b"COLORCORR=1 2 4\n", [1, 2, 4])],
)
def test_exposure_is_undone(read, header, gain):
    assert_array_equal(read(radiance(b"-Y 2 +X 3", flat(SKY), header)), SKY / gain)


FAULTS = {
    "scanline 2 of 30,000": radiance(b"-Y 30000 +X 8", RUNS),
    "scanline 1 of 1": radiance(b"-Y 1 +X 8", RUNS[:-1]),
    "a side must be": radiance(b"-Y 99999999 +X 8", RUNS),
    "size": b"#?RADIANCE\n",
    "xyze": radiance(b"-Y 1 +X 8", RUNS, b"FORMAT=32-bit_rle_xyze\n"),
    "not a Radiance": b"\x89PNG",
    "OpenEXR file is damaged": b"\x76\x2f\x31\x01\2\0",
}


@pytest.mark.parametrize("cause", FAULTS)
def test_faults(read, cause):
    with pytest.raises(LightkilnError, match=cause):
        read(FAULTS[cause])


@given(edits)
def test_a_damaged_radiance_file_is_sound_or_refused(tmp_path_factory, changes):
    path = tmp_path_factory.getbasetemp() / "damaged.hdr"
    path.write_bytes(damaged(radiance(b"-Y 3 +X 8", RUNS * 3, b"EXPOSURE=1e30\n"), changes))
    with suppress(LightkilnError):
        pixels = read_hdr(path)
        assert 0 <= pixels.min() <= pixels.max() < np.inf


EXR_FORMS = {
    "float": (rgb(SKY), SKY),
    "half with alpha": (rgb(SKY.astype("f2")) | {"A": np.zeros((2, 3), "f2")}, SKY),
    "grey": ({"Y": SKY[..., 0]}, SKY[..., [0, 0, 0]]),
    "layers": (rgb(SKY, "View.Combined.") | rgb(SKY * 2, "View.Albedo."), SKY),
}


@pytest.mark.parametrize("form", EXR_FORMS)
def test_exr_channels(read, exr, form):
    channels, expected = EXR_FORMS[form]
    pixels = read(exr(channels))
    assert_array_equal(pixels, expected, strict=True)


def test_exr_data_window_sits_in_its_display_window(read, exr):
    def window(*corners):
        return tuple(np.array(corners, "i4"))

    data = exr(rgb(SKY), dataWindow=window((2, 1), (4, 2)), displayWindow=window((0, 0), (3, 2)))
    assert_array_equal(read(data), np.pad(SKY[:, :2], ((1, 0), (2, 0), (0, 0))))


def test_unusable_texels_are_mended_and_counted(read, exr, capsys):
    pixels = read(exr({"Y": np.array([[np.nan, -1, -np.inf, np.inf, 7, 2]], "f4")}))
    assert pixels[0, :, 0].tolist() == [0, 0, 0, 7, 7, 2]
    said = capsys.readouterr().err
    assert "3 texels are NaN (not a number) or negative" in said
    assert "1 texels are infinite" in said


def test_exr_faults(read, exr, capfd):
    whole = exr(rgb(SKY))
    huge = whole.replace(struct.pack("<4i", 0, 0, 2, 1), struct.pack("<4i", 0, 0, 30000, 30000))
    for data, cause in [
        (whole[:-5], "damaged or truncated"),
        (huge, "cannot hold|damaged"),
        (exr(rgb(SKY), envmap=OpenEXR.ENVMAP_CUBE), "cube map"),
        (exr(dict.fromkeys(["Y", "RY", "BY"], SKY[..., 0])), "one set of R, G and B"),
    ]:
        with pytest.raises(LightkilnError, match=cause):
            read(data)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", ["sunset.hdr", "sunrise.exr"])
def test_public_skies_agree_with_mitsuba(shared, name):
    mitsuba = pytest.importorskip("mitsuba")
    expected = np.array(mitsuba.Bitmap(str(shared / "envmaps" / name)))[..., :3]
    assert_allclose(
        read_hdr(shared / "envmaps" / name), np.maximum(expected, 0), rtol=2e-3, atol=1e-4
    )
