import sys
from dataclasses import replace

import numpy as np
import pytest
from support import tcnn_stand_in
from support.networks import ARCHITECTURES, random_weights, smooth_light

from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import Architecture, HashEncoding, TriplaneEncoding
from lightkiln.maths.measures import relative_l1
from lightkiln.network import backends, tcnn_layout
from lightkiln.network.query import query
from lightkiln.network.sizing import PRESETS
from lightkiln.network.tcnn_model import TcnnNetwork, checked_network
from lightkiln.network.train import train
from lightkiln.settings.train import TrainSettings

CASES = ARCHITECTURES | {
    "hash-small": Architecture("sh", *PRESETS["hash-small"]),
    "whole-scales": Architecture("sh", HashEncoding(7, 1 << 15, 4, 3, 81), 16, 2),
    "odd-planes": Architecture("surface", TriplaneEncoding(5, 6), 64, 4),
}
SETTINGS = TrainSettings(backend="tcnn", steps=120)


@pytest.fixture(params=["stand-in", "real"])
def library(request, monkeypatch):
    if request.param == "stand-in":
        monkeypatch.setitem(sys.modules, "tinycudann", tcnn_stand_in)
    try:
        import tinycudann
    except (ImportError, OSError):
        pytest.skip("needs tiny-cuda-nn and a GPU")
    return tinycudann


@pytest.mark.parametrize("architecture", CASES.values(), ids=CASES)
def test_conversion_loses_nothing(library, architecture):
    start = random_weights(architecture)
    back = checked_network(library, start).weights()
    np.testing.assert_array_equal(back.table, start.table)
    np.testing.assert_array_equal(back.layers[0][1], start.layers[0][1])
    for (got, _), (expected, _) in zip(back.layers, start.layers, strict=True):
        np.testing.assert_array_equal(got, expected)


@pytest.mark.parametrize("name", ["hash-surface", "triplane-sh", "frequency-surface"])
def test_training_learns_the_light(library, name):
    architecture = ARCHITECTURES[name]
    samples, unseen = (smooth_light(architecture.mode, 4000, level=50, seed=s) for s in (0, 1))
    result = train(samples, None, SETTINGS, architecture=architecture)
    assert result.backend == "tcnn"
    got = query(result.weights, unseen.positions, unseen.normals)
    assert relative_l1(got, unseen.values) < 0.15


def test_the_default_grid_has_the_librarys_size():
    weights = random_weights(Architecture("sh", *PRESETS["hash-medium"]))
    assert sum(map(len, tcnn_layout.to_parameters(weights)[1])) == 12_196_240
    TcnnNetwork(tcnn_stand_in, weights, nudge=0).weights()


def test_another_layout_is_refused(monkeypatch):
    original = tcnn_stand_in._Grid.__call__
    monkeypatch.setattr(
        tcnn_stand_in._Grid, "__call__", lambda self, x, params: original(self, x, params.roll(2))
    )
    with pytest.raises(LightkilnError, match="outputs differ"):
        checked_network(tcnn_stand_in, random_weights(ARCHITECTURES["hash-sh"]))


def test_a_mismatch_after_training_is_refused(monkeypatch):
    network = checked_network(tcnn_stand_in, random_weights(ARCHITECTURES["hash-sh"]))
    monkeypatch.setattr(tcnn_stand_in, "_half", lambda values: 1.1 * values)
    with pytest.raises(LightkilnError, match="outputs differ"):
        network.weights()


def test_an_absent_library_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "tinycudann", None)
    with pytest.raises(LightkilnError, match=r"pip install .*tiny-cuda-nn"):
        train(smooth_light("sh", 10), None, SETTINGS, architecture=ARCHITECTURES["hash-sh"])


@pytest.mark.parametrize(
    ("cuda", "installed", "width", "chosen", "said"),
    [
        (False, True, 32, "fused", "no CUDA"),
        (True, True, 32, "tcnn", "backend: tiny-cuda-nn"),
        (True, False, 32, "torch", "not available"),
        (True, True, 24, "torch", "24 wide"),
    ],
)
def test_auto_says_what_it_chose(monkeypatch, capsys, cuda, installed, width, chosen, said):
    monkeypatch.setattr(backends, "has_cuda", lambda: cuda)
    monkeypatch.setitem(sys.modules, "tinycudann", tcnn_stand_in if installed else None)
    start = random_weights(replace(ARCHITECTURES["hash-sh"], hidden_width=width))
    assert backends.open_learner("auto", start)[1].startswith(chosen)
    assert said in capsys.readouterr().err
