import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.networks import UNIT_BOX

from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import FrequencyEncoding, TriplaneEncoding
from lightkiln.formats.weights import write_weights
from lightkiln.network.parameters import initial_weights
from lightkiln.network.sizing import MIB, choose_architecture
from lightkiln.network.tcnn_layout import why_unsupported
from lightkiln.settings.train import TrainSettings


def chosen(mode="sh", samples=2_000_000, **options):
    return choose_architecture(TrainSettings.parse(options), mode, samples)


@pytest.mark.parametrize(
    ("preset", "parameters", "mib"),
    [
        ("tp-small", 100_556, 0.19),
        ("tp-medium", 794_508, 1.52),
        ("tp-large", 6_306_764, 12.03),
        ("hash-small", 2_099_148, 4.00),
        ("hash-medium", 16_784_268, 32.01),
        ("hash-large", 67_120_076, 128.02),
    ],
)
def test_presets_have_their_published_sizes(tmp_path, preset, parameters, mib):
    weights = initial_weights(chosen(preset=preset), UNIT_BOX, np.random.default_rng(0))
    assert weights.table.size + sum(m.size + b.size for m, b in weights.layers) == parameters
    write_weights(tmp_path / "weights.bin", weights)
    assert round((tmp_path / "weights.bin").stat().st_size / MIB, 2) == mib
    (tmp_path / "weights.bin").unlink()


def test_options_shape_the_network():
    assert chosen() == chosen(preset="hash-medium") == chosen(preset="hash-medium", hidden_dim=32)
    planes = chosen(encoding="triplane", plane_res=20, features_per_plane=4, hidden_layers=4)
    assert (planes.encoding, planes.hidden_layers) == (TriplaneEncoding(20, 4), 4)
    waves = chosen(encoding="frequency", n_frequencies=3, include_identity=True, hidden_dim=128)
    assert (waves.encoding, waves.hidden_width) == (FrequencyEncoding(3, True), 128)


@given(st.floats(-2, 3.6), st.sampled_from(["surface", "sh"]), st.integers(1, 10**8))
def test_max_mb_is_never_exceeded(exponent, mode, samples):
    architecture = chosen(mode, samples, max_mb=10**exponent)
    assert architecture.file_bytes <= 10**exponent * MIB
    assert why_unsupported(architecture) is None


@pytest.mark.parametrize("max_mb", [0.05, 0.25, 0.7, 1, 3])
def test_max_mb_is_mostly_used_when_samples_are_plenty(max_mb):
    assert chosen(samples=10**8, max_mb=max_mb).file_bytes > 0.8 * max_mb * MIB


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"preset": "tp-small", "max_mb": 1}, "only one"),
        ({"max_mb": 0.001}, "max_mb"),
        ({"hidden_dim": 48}, "hidden_dim"),
        ({"base_resolution": 64, "max_resolution": 32}, "max_resolution"),
        ({"encoding": "frequency", "n_frequencies": 0}, "include_identity"),
        ({"lr_network": "nan"}, "lr_network"),
    ],
)
def test_bad_settings_are_refused_by_name(options, named):
    with pytest.raises(LightkilnError, match=named):
        chosen(**options)


def test_the_trainer_imports_nothing_heavy_until_it_runs():
    script = (
        "import sys, lightkiln.network.train; sys.exit(bool({'torch', 'numba'} & {*sys.modules}))"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("mode", ["surface", "sh"])
@pytest.mark.parametrize("max_mb", [None, 0.05, 4])
def test_a_cheap_shader_keeps_to_a_small_network_at_any_file_size(mode, max_mb):
    cheap = choose_architecture(TrainSettings(shader="cheap", max_mb=max_mb), mode, 2_000_000)
    assert cheap.file_bytes <= (max_mb or 1) * 2**20 < 2.1 * cheap.file_bytes
    assert (cheap.hidden_width, cheap.hidden_layers) == (32, 2)
    assert cheap.encoding.width <= 16


def test_a_preset_cannot_be_cheap_too():
    with pytest.raises(ValueError, match="give only one"):
        TrainSettings(shader="cheap", preset="hash-small")
