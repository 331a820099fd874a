import numpy as np
import pytest
from support.networks import ARCHITECTURES, random_weights

from lightkiln.errors import LightkilnError
from lightkiln.formats import model_file
from lightkiln.formats.model_file import read_model, write_model


@pytest.mark.parametrize("architecture", ARCHITECTURES.values(), ids=ARCHITECTURES)
def test_a_model_comes_back_exactly(tmp_path, architecture):
    weights = random_weights(architecture)
    write_model(tmp_path / "model", weights)
    back = read_model(tmp_path / "model")
    assert (back.architecture, back.box) == (weights.architecture, weights.box)
    np.testing.assert_equal((back.table, back.layers), (weights.table, weights.layers))


def test_damage_anywhere_is_an_error_or_harmless(tmp_path):
    path, weights = tmp_path / "model", random_weights(ARCHITECTURES["frequency-bare-surface"])
    write_model(path, weights)
    data, refusals = path.read_bytes(), 0
    for at in [*range(0, len(data) - 500, 53), *range(len(data) - 500, len(data))]:
        for damaged in (data[:at], data[:at] + bytes([data[at] ^ 0x0C]) + data[at + 1 :]):
            path.write_bytes(damaged)
            try:
                np.testing.assert_equal(read_model(path).layers, weights.layers)
            except LightkilnError as error:
                refusals += str(path) in str(error)
    assert refusals > 800


def test_another_version_is_refused(tmp_path, monkeypatch):
    write_model(tmp_path / "model", random_weights(ARCHITECTURES["hash-sh"]))
    monkeypatch.setattr(model_file, "VERSION", 2)
    with pytest.raises(LightkilnError, match="version 1 model"):
        read_model(tmp_path / "model")


def test_nan_is_never_written(tmp_path):
    weights = random_weights(ARCHITECTURES["hash-sh"])
    weights.table[0, 0, 0] = np.nan
    with pytest.raises(LightkilnError, match="NaN"):
        write_model(tmp_path / "model", weights)
    assert not list(tmp_path.iterdir())
