"""NumPy defines the network, PyTorch is held to it, and the fused kernels to PyTorch."""

import numpy as np
import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st
from support.networks import ARCHITECTURES, UNIT_BOX, random_weights, smooth_light

from lightkiln.formats.architecture import (
    Architecture,
    FrequencyEncoding,
    HashEncoding,
    TriplaneEncoding,
)
from lightkiln.network.batches import Scaling, pack
from lightkiln.network.fused.learner import FusedLearner
from lightkiln.network.query import activations
from lightkiln.network.recipe import Recipe, Update
from lightkiln.network.torch_learner import TorchLearner
from lightkiln.network.torch_model import Network

CASES = ARCHITECTURES | {
    "normal-only": Architecture("surface", FrequencyEncoding(0, False), 16, 2),
    "odd-sizes": Architecture("sh", HashEncoding(3, 1000, 2, 1, 37.5), 7, 1),
    "finest-hash": Architecture("surface", HashEncoding(2, 1 << 12, 2, 16, 512), 128, 4),
}
every_case = pytest.mark.parametrize("architecture", CASES.values(), ids=CASES)


def twins(weights):
    return FusedLearner(weights), TorchLearner(Network(weights), weights.architecture, "cpu")


def block_of(mode, count=1500, seed=0):
    return pack(smooth_light(mode, count, noise=0.5, seed=seed), Scaling(UNIT_BOX, 1.0))


def arrays(table, layers):
    return [table, *(array for layer in layers for array in layer)]


def assert_close(got, expected, tolerance):
    assert np.linalg.norm(got - expected) <= tolerance * np.linalg.norm(expected)


def assert_outputs_agree(architecture):
    weights, samples = random_weights(architecture), smooth_light(architecture.mode, 300)
    expected = activations(weights, samples.positions, samples.normals)[-1]
    for learner in twins(weights):
        got = learner.predict(pack(samples, Scaling(UNIT_BOX, 1.0))).T[: len(samples)]
        np.testing.assert_allclose(got, expected, atol=1e-4)


@every_case
def test_outputs_agree_with_the_numpy_reader(architecture):
    assert_outputs_agree(architecture)


@settings(max_examples=15)
@given(
    st.builds(
        Architecture,
        st.sampled_from(["surface", "sh"]),
        st.builds(
            HashEncoding,
            st.integers(1, 5),
            st.integers(1, 5000),
            st.just(2),
            st.integers(1, 16),
            st.floats(16, 200),
        )
        | st.builds(TriplaneEncoding, st.integers(2, 20), st.sampled_from([8, 24]))
        | st.builds(FrequencyEncoding, st.integers(1, 20), st.booleans()),
        st.integers(1, 40),
        st.integers(1, 4),
    )
)
def test_outputs_agree_for_any_shape(architecture):
    assert_outputs_agree(architecture)


@every_case
def test_fused_gradients_are_those_of_autograd(architecture):
    fused, plain = twins(random_weights(architecture))
    block, still = block_of(architecture.mode), Update(0.0, 0.99)
    gradient = np.zeros(fused._layout.size, np.float32)

    def keep(span, slopes, *_, **__):
        gradient[slice(*span)], slopes[:] = slopes[: span[1] - span[0]], 0

    def keep_mlp(slopes, _):
        gradient[: len(slopes)] = slopes
        return 0

    fused._update, fused._soap.change = keep, keep_mlp
    losses = [learner.step(block, block, still, still) for learner in (fused, plain)]
    assert losses[0] == pytest.approx(losses[1], rel=1e-4)

    table, layers = fused._layout.read(gradient)
    module = plain.module
    for got, parameter in zip(table, module.grids, strict=True):
        assert_close(got, parameter.grad.numpy(), 1e-3)
    for index, (matrix, biases) in enumerate(layers):
        assert_close(matrix, module.matrices[index].grad.numpy(), 1e-3)
        if index < len(layers) - 1:
            assert_close(biases, module.biases[index].grad.numpy(), 1e-3)


@every_case
def test_fused_steps_follow_the_plain_ones(architecture):
    start = random_weights(architecture)
    blocks = [block_of(architecture.mode, count, seed=count) for count in (1500, 900, 1300)]
    moves = []
    for learner in twins(start):
        for step in range(1, 6):
            table, mlp = Recipe(0.002, 0.0001, architecture, 64, 100_000, 0.3).updates(step, 1.0)
            learner.step(blocks[step % 3], blocks[(step + 1) % 3], table, mlp)
            if step == 2:
                learner.predict(blocks[1])
        end = learner.weights()
        pairs = zip(arrays(end.table, end.layers), arrays(start.table, start.layers), strict=True)
        moves.append([after.ravel() - before.ravel() for after, before in pairs])
    for got, expected in zip(*moves, strict=True):
        assert_close(got, expected, 0.03)


@pytest.mark.skipif(not torch.cuda.is_available(), reason="needs CUDA")
@every_case
def test_cuda_agrees_with_the_cpu(architecture):
    weights, block = random_weights(architecture), block_of(architecture.mode)
    cuda = TorchLearner(Network(weights), architecture, "cuda")
    np.testing.assert_allclose(cuda.predict(block), FusedLearner(weights).predict(block), atol=1e-3)
