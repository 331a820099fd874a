import re
from pathlib import PureWindowsPath

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lightkiln.render.compare import IDENTICAL_PSNR, compare
from lightkiln.render.names import safe_names
from lightkiln.render.panels import side_by_side
from lightkiln.render.tonemap import auto_exposure, tonemap


def flat(value):
    return np.full((24, 32, 3), value, np.uint8)


def test_psnr_has_its_closed_form_and_flip_grows_with_the_difference():
    same, near, far = (compare(flat(100), flat(value)) for value in (100, 105, 151))
    assert (same.flip, same.psnr) == (0, IDENTICAL_PSNR)
    assert far.psnr == pytest.approx(20 * np.log10(5), abs=1e-4)
    assert 0 < near.flip < far.flip < 1


def test_the_error_map_lights_up_where_pictures_differ():
    changed = flat(100)
    changed[:6, 26:] = 255
    brightness = compare(flat(100), changed).error_map.sum(axis=-1)
    assert brightness[2, 29] > 500
    assert brightness[-1, 0] < 10


def test_the_tone_curve_rises_from_black_to_white_and_survives_any_value():
    greys = np.concatenate([[np.nan, -1, 0], np.geomspace(1e-5, 1e38, 400), [np.inf]])
    for exposure in (-60, 0, 60):
        pixels = tonemap(np.repeat(greys[None, :, None], 3, axis=2), exposure)[0, :, 0]
        assert (pixels[0], pixels[-1]) == (0, 255)
        assert (np.diff(pixels.astype(int)) >= 0).all()


@given(st.integers(-12, 18))
def test_automatic_exposure_gives_one_picture_at_any_light_level(stops):
    light = np.random.default_rng(0).lognormal(0, 1, (8, 8, 3))
    scaled = light * 2.0**stops
    picture = tonemap(scaled, auto_exposure(scaled)).astype(int)
    assert np.abs(picture - tonemap(light, auto_exposure(light))).max() <= 1
    assert 90 < np.median(picture) < 140


def test_panels_keep_their_pixels_under_a_label():
    sheet = side_by_side([("left", flat(60)), ("right", flat(70))])
    np.testing.assert_array_equal(sheet[-24:, :32], flat(60))
    np.testing.assert_array_equal(sheet[-24:, -32:], flat(70))
    assert sheet[:-24].max() > 150


AWKWARD = ["CON", "nul.txt", "com¹", "a", "A", "a-2", "..", "", "a/../b", "x" * 300, "é" * 300]


@given(st.lists(st.sampled_from(AWKWARD) | st.text(max_size=5), max_size=12))
def test_names_are_safe_and_distinct_on_windows(names):
    safe = safe_names(names, "camera", reserved=["a"])
    assert len({name.lower() for name in safe} - {"a"}) == len(names)
    for name in safe:
        assert re.fullmatch(r'[^<>:"/\\|?*. \x00-\x1f]+', name)
        assert len(name.encode()) < 80
        assert not PureWindowsPath(f"{name}.png").is_reserved()
