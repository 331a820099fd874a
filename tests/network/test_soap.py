import numpy as np
import pytest
from scipy.stats import ortho_group
from support.networks import ARCHITECTURES, random_weights

from lightkiln.network import soap
from lightkiln.network.fused.layout import Layout
from lightkiln.network.recipe import MOMENTUM, Update
from lightkiln.network.torch_model import Network, to_numpy


def distance_left(seed, steps=300):
    """Of a linear layer from its closed-form best, when its inputs are strongly correlated."""
    rng = np.random.default_rng(seed)
    mixing = np.geomspace(1, 0.01, 12)[:, None] * ortho_group.rvs(12, random_state=seed)
    best, values = rng.normal(size=(5, 12)), np.zeros(60)
    optimiser = soap.Soap([np.arange(60).reshape(5, 12)])
    for step in range(1, steps + 1):
        gradient = (values.reshape(5, 12) - best) @ mixing.T @ mixing
        rate = 0.2 * (1 - step / steps) * np.sqrt(1 - 0.99**step) / (1 - MOMENTUM**step)
        values += optimiser.change(gradient.ravel(), Update(rate, 0.99))
    return np.linalg.norm(values - best.ravel()) / np.linalg.norm(best)


@pytest.mark.parametrize("seed", range(3))
def test_it_solves_a_layer_that_holds_adam_back(seed, monkeypatch):
    with_axes = distance_left(seed)
    monkeypatch.setattr(soap, "STEPS_A_TURN", 10**9)
    assert with_axes < 0.2 * distance_left(seed)


@pytest.mark.parametrize("architecture", ARCHITECTURES.values(), ids=ARCHITECTURES)
def test_each_backend_hands_it_the_same_matrices(architecture):
    weights = random_weights(architecture)
    layout, module = Layout(architecture), Network(weights)
    fused = np.zeros(layout.size, np.float32)
    layout.write(fused, weights.table, weights.layers)
    plain = np.concatenate([to_numpy(part).ravel() for part in module.groups()[1]])
    expected = [*map(np.column_stack, weights.layers[:-1]), weights.layers[-1][0]]
    for flat, owner in ((fused, layout), (plain, module)):
        for places, matrix in zip(owner.matrix_places(), expected, strict=True):
            np.testing.assert_array_equal(flat[places], matrix)
