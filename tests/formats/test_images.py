import struct
import zlib
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from support.scene_files import PIXELS, damaged, edits, picture

from lightkiln.errors import LightkilnError
from lightkiln.formats.images import decode_image, read_image, write_png


def png(width, height, depth, colour_type, row, *extra):
    header = struct.pack(">IIBB3x", width, height, depth, colour_type)
    chunks = [b"IHDR" + header, *extra, b"IDAT" + zlib.compress(b"\0" + row), b"IEND"]
    framed = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def test_a_written_png_reads_back(tmp_path):
    write_png(tmp_path / "new" / "a.png", PIXELS)
    assert_array_equal(read_image(tmp_path / "new" / "a.png"), PIXELS)


@pytest.mark.parametrize(
    ("kind", "options"),
    [("TGA", {}), ("TGA", {"rle": True, "orientation": 1}), ("TIFF", {}), ("DDS", {})],
)
def test_formats_with_alpha(kind, options):
    assert_array_equal(decode_image(picture(PIXELS, kind, **options), "a"), PIXELS)


FORMS = {
    "16-bit grey": (png(1, 1, 16, 0, b"\x80\x80"), [128, 128, 128, 255]),
    "16-bit grey and alpha": (png(1, 1, 16, 4, b"\x80\x80\x10\x10"), [128, 128, 128, 16]),
    "16-bit colour": (png(1, 1, 16, 2, b"\x80\x80\x40\x40\xff\xff"), [128, 64, 255, 255]),
    "16-bit TIFF": (picture(np.array([[32896]], "u2"), "TIFF"), [128, 128, 128, 255]),
    "float TIFF": (picture(np.array([[0.2159]], "f4"), "TIFF"), [128, 128, 128, 255]),
    "palette": (png(1, 1, 8, 3, b"\0", b"PLTE\1\2\3", b"tRNS\7"), [1, 2, 3, 7]),
    "one bit": (png(1, 1, 1, 0, b"\x80"), [255] * 4),
    "JPEG": (picture(np.array([[128]], "u1"), "JPEG"), [128, 128, 128, 255]),
    "BMP": (picture(PIXELS[:1, :1, :3], "BMP"), [255, 0, 0, 255]),
}


@pytest.mark.parametrize("form", FORMS)
def test_depths_and_palettes(form):
    data, expected = FORMS[form]
    assert decode_image(data, "a").tolist() == [[expected]]


FAULTS = {
    "cannot hold 16000×16000": png(16000, 16000, 8, 2, b""),
    "limit of 16,384": png(16385, 1, 8, 2, b""),
    "larger than the limit": png(10**6, 10**6, 8, 2, b""),
    "truncated": picture()[:50],
    "not a picture": b"<html></html>",
}


@pytest.mark.parametrize("cause", FAULTS)
def test_faults(cause):
    with pytest.raises(LightkilnError, match=f"wood: .*{cause}"):
        decode_image(FAULTS[cause], "wood")


@given(st.sampled_from(["PNG", "TGA", "BMP", "DDS"]), edits)
def test_a_damaged_picture_is_rgba_or_refused(kind, changes):
    with suppress(LightkilnError):
        pixels = decode_image(damaged(picture(PIXELS, kind), changes), "a")
        assert (pixels.dtype, pixels.shape[2]) == (np.uint8, 4)
