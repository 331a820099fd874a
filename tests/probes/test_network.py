import numpy as np
import onnx
import onnxruntime
import pytest
import torch

from lightkiln.errors import LightkilnError
from lightkiln.probes.dataset import LabelledScene
from lightkiln.probes.model import EXPOSURE_POWERS, SHIPPED, read_placer, write_placer
from lightkiln.probes.network import PlacerNetwork, _exposed
from lightkiln.probes.onnx_export import write_onnx
from lightkiln.probes.selection import count_for, rescaled, select
from lightkiln.probes.training import auc, split_scenes, train_placer
from lightkiln.settings.place import AmountSettings, PlacerTrainSettings


def features(*shape, seed=0):
    return np.random.default_rng(seed).random((*shape, 30), np.float32) ** 3


def occluded_points_are_true(seed):
    values = features(300, seed=seed)
    return LabelledScene(values, values[:, 26] > 0.5)


@pytest.fixture(scope="module")
def network():
    scenes = [occluded_points_are_true(seed) for seed in range(4)]
    return train_placer(scenes, PlacerTrainSettings(epochs=15))


def test_it_learns_a_rule_that_holds_in_an_unseen_scene(network):
    unseen = occluded_points_are_true(9)
    assert auc(network.folded().score(unseen.features), unseen.labels) > 0.9


def test_training_repeats_exactly():
    scenes, settings = [occluded_points_are_true(0)], PlacerTrainSettings(epochs=1)
    first, second = (train_placer(scenes, settings).folded() for _ in range(2))
    assert np.array_equal(first.score(features(9)), second.score(features(9)))


def test_the_network_is_the_published_one(network):
    pts = torch.tensor(features(1, 40))
    values = _exposed(pts)[0]
    for layer, norm in zip(network.shared, network.norms, strict=True):
        values = norm(layer(values)).relu()
    pools = [pool.expand_as(values) for pool in (values.amax(0), values.mean(0))]
    values = torch.cat([values, *pools], dim=1)
    for layer in network.head[:-1]:
        values = layer(values).relu()
    assert torch.allclose(network.head[-1](values).sigmoid(), network(pts)[0], atol=1e-5)
    widths = [layer.out_features for layer in (*network.shared, *network.head)]
    assert widths == [64, 128, 256, 256, 128, 64, 1]
    assert PlacerNetwork().dropout.p == 0.3


def test_onnx_runtime_and_numpy_match_pytorch_for_any_batch_and_count(network, tmp_path):
    write_onnx(tmp_path / "placer.onnx", network.folded())
    assert [entry.version for entry in onnx.load(tmp_path / "placer.onnx").opset_import] == [13]
    session = onnxruntime.InferenceSession(tmp_path / "placer.onnx")
    assert [(given.name, given.shape) for given in session.get_inputs()] == [
        ("pts", ["B", "N", 30])
    ]
    for shape in [(1, 1), (1, 7), (3, 250), (1, 4368)]:
        pts = features(*shape)
        expected = network(torch.tensor(pts)).detach().numpy()
        assert session.run(None, {"pts": pts})[0] == pytest.approx(expected, abs=1e-5)
        assert network.folded().score(pts[-1]) == pytest.approx(expected[-1, :, 0], abs=1e-5)


def test_scores_ignore_exposure_and_order_and_survive_darkness():
    placer, pts = read_placer(), features(200)
    scores = placer.score(pts)
    assert np.ptp(scores) > 0.01
    assert placer.score(pts[::-1]) == pytest.approx(scores[::-1], abs=1e-4)
    assert placer.score(pts * 1000.0**EXPOSURE_POWERS) == pytest.approx(scores, abs=1e-4)
    assert np.isfinite(placer.score(np.zeros((5, 30)))).all()


def test_a_stored_placer_scores_as_before(network, tmp_path):
    write_placer(tmp_path / "mine.bytes", network.folded())
    stored = read_placer(tmp_path / "mine.bytes").score(features(100))
    assert stored == pytest.approx(network.folded().score(features(100)), abs=5e-3)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data[:-2], "damaged"),
        (lambda data: data[:-2] + b"\xff\xff", "not finite"),
        (lambda data: b"PK" + data, "not a placer"),
        (lambda data: data[:8] + b"\x02" + data[9:], "version 2"),
    ],
)
def test_a_bad_placer_is_refused(tmp_path, damage, cause):
    (tmp_path / "bad.bytes").write_bytes(damage(SHIPPED.read_bytes()))
    with pytest.raises(LightkilnError, match=f"bad.bytes.*{cause}"):
        read_placer(tmp_path / "bad.bytes")


def test_auc_counts_pairs_and_halves_ties():
    labels = np.array([False, True, False, True])
    assert auc(np.array([0.1, 0.4, 0.4, 0.9]), labels) == 3.5 / 4


@pytest.mark.parametrize(("scenes", "share", "held"), [(10, 0.2, 2), (2, 0.2, 1), (1, 0.9, 0)])
def test_scenes_are_held_out_whole(scenes, share, held):
    training, held_out = split_scenes(range(scenes), PlacerTrainSettings(hold_out=share))
    assert len(held_out) == held
    assert sorted([*training, *held_out]) == list(range(scenes))


@pytest.mark.parametrize(("threshold", "kept"), [(0, 200), (0.75, 50), (0.9, 20), (1, 4)])
def test_a_threshold_keeps_the_top_share(threshold, kept):
    scores = np.random.default_rng(0).permutation(200) / 400 + 0.2
    count = count_for(AmountSettings(threshold=threshold), 200)
    chosen = select(np.zeros((200, 3)), scores, np.empty(0, int), count, spread=False)
    assert sorted(rescaled(scores)[chosen] * 199) == pytest.approx(range(200 - kept, 200))


def test_spreading_favours_high_scores_but_leaves_no_gap():
    line = np.arange(101.0)[:, None] * (1, 0, 0)
    chosen = select(line, 1.0 * (line[:, 0] < 30), np.array([0, 100]), 20, spread=True)
    assert np.diff(np.sort(chosen)).max() <= 14
    assert (chosen < 30).sum() >= 8
