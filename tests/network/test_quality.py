"""What training learns, scored on the exported fp16 file against known light."""

from dataclasses import replace

import numpy as np
import pytest
from support.networks import ARCHITECTURES, smooth_light
from support.rooms import camera_at, two_rooms

from lightkiln.bake.bake import bake
from lightkiln.errors import LightkilnError
from lightkiln.formats.weights import read_weights, write_weights
from lightkiln.maths.measures import energy_ratio, relative_l1
from lightkiln.network import recipe
from lightkiln.network.noise import label_noise
from lightkiln.network.query import query, query_irradiance
from lightkiln.network.train import train
from lightkiln.settings.bake import BakeSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.train import TrainSettings
from lightkiln.trace.tracer import Tracer

both_modes = pytest.mark.parametrize("mode", ["surface", "sh"])


@pytest.fixture
def exported(tmp_path):
    def run(samples, held_out=None, **options):
        settings = TrainSettings(**{"max_mb": 0.05, "steps": 600, "backend": "fused"} | options)
        write_weights(tmp_path / "weights.bin", train(samples, held_out, settings).weights)
        return read_weights(tmp_path / "weights.bin")

    return run


def scores(weights, level=1.0):
    truth = smooth_light(weights.architecture.mode, 4000, level=level, seed=1)
    got = query(weights, truth.positions, truth.normals)
    return relative_l1(got, truth.values), energy_ratio(got, truth.values)


@both_modes
@pytest.mark.parametrize("level", [1e-3, 1.0, 1e5])
def test_the_mean_is_learnt_under_heavy_noise(exported, mode, level):
    # The labels' median is 0.4 of their mean, and each is 90% off.
    error, energy = scores(exported(smooth_light(mode, 60_000, level=level, noise=1.5)), level)
    assert energy == pytest.approx(1, abs=0.02)
    assert error < 0.15


@both_modes
@pytest.mark.parametrize("level", [1e-6, 1e9])
def test_clean_labels_are_fitted_closely_at_any_level(exported, mode, level):
    assert scores(exported(smooth_light(mode, 30_000, level=level)), level)[0] < 0.03


def test_the_penalty_is_what_keeps_noise_out(exported, monkeypatch):
    samples = smooth_light("surface", 20_000, noise=0.7)
    options = {"max_mb": None, "n_levels": 8, "log2_hashmap_size": 14, "base_resolution": 4}
    with_penalty = scores(exported(samples, **options))[0]
    monkeypatch.setattr(recipe, "PENALTY", 0.0)
    assert with_penalty < min(0.12, scores(exported(samples, **options))[0] / 2)


@both_modes
@pytest.mark.parametrize("noise", [0.0, 0.3, 1.5])
def test_noise_is_measured_without_a_variance(mode, noise):
    clean, noisy = (smooth_light(mode, 50_000, noise=amount) for amount in (0, noise))
    actual = np.abs(noisy.values - clean.values).mean()
    assert label_noise(noisy) == pytest.approx(
        actual, rel=0.15, abs=0.05 * float(abs(clean.values).mean())
    )


@pytest.mark.parametrize("mode", ["surface", "sh", "volume"])
def test_a_sealed_room_stays_dark(exported, mode):
    scene = two_rooms(cameras=(camera_at(-2, 1.5, 1), camera_at(2, 1.5, 1)))
    plan = BakeSettings(mode=mode, samples=60_000, spp=4)
    samples = bake(Tracer(scene, None), LightingSettings(bounces=3), plan)
    weights = exported(samples, max_mb=0.25, steps=2000)
    wall = np.random.default_rng(0).uniform((0, 0.1, -1.9), (0, 2.9, 1.9), (2000, 3))
    dark, lit = (
        query_irradiance(weights, wall + 0.052 * normal, np.tile(normal, (len(wall), 1))).mean()
        for normal in np.array([[1.0, 0, 0], [-1.0, 0, 0]])
    )
    print(f"the dark side has {dark / lit:.3%} of the lit side")
    assert lit > 0.5
    assert dark < 0.02 * lit


def test_a_dim_surface_beside_a_bright_one_keeps_its_own_light(exported):
    def dimmed(samples):
        return replace(
            samples, values=samples.values * np.where(samples.positions[:, :1] > 0.5, 0.01, 1)
        )

    weights = exported(dimmed(smooth_light("surface", 60_000, noise=0.5)), steps=1000)
    truth = dimmed(smooth_light("surface", 4000, seed=1))
    truth = truth.take(truth.positions[:, 0] > 0.6)
    assert relative_l1(query(weights, truth.positions, truth.normals), truth.values) < 0.3


@both_modes
@pytest.mark.parametrize("count", [1, 20])
@pytest.mark.parametrize("level", [0.0, 3.0])
def test_few_or_black_samples_are_fitted(exported, mode, count, level):
    samples = smooth_light(mode, count, level=level)
    got = query(exported(samples), samples.positions, samples.normals)
    assert np.abs(got - samples.values).mean() < 0.05 * level + 1e-6


@both_modes
def test_training_ends_once_nothing_improves(mode, capsys):
    samples, held_out = (smooth_light(mode, 3000, noise=1, seed=seed) for seed in (0, 1))
    result = train(samples, held_out, TrainSettings(max_mb=0.02, steps=100_000, backend="fused"))
    assert result.history[-1]["step"] < 5000
    assert result.history[-1].keys() == {"step", "train_loss", "validation_loss"}
    assert "no longer improving" in capsys.readouterr().err


@pytest.mark.parametrize("backend", ["fused", "torch"])
@pytest.mark.parametrize("name", ["hash-surface", "triplane-sh", "frequency-sh"])
def test_a_seed_gives_the_same_bytes_on_any_threads(monkeypatch, backend, name):
    monkeypatch.setattr("lightkiln.network.fused.learner._WORTH_THREADS", 0)
    architecture, runs = ARCHITECTURES[name], []
    samples = smooth_light(architecture.mode, 200_000, noise=1)
    for threads, seed in [(1, 0), (3, 0), (1, 1)]:
        monkeypatch.setenv("LIGHTKILN_THREADS", str(threads))
        settings = TrainSettings(steps=4, backend=backend, seed=seed)
        weights = train(samples, None, settings, architecture=architecture).weights
        runs.append([weights.table.tobytes(), *(matrix.tobytes() for matrix, _ in weights.layers)])
    assert runs[0] == runs[1] != runs[2]


@both_modes
@pytest.mark.parametrize("backend", ["fused", "torch"])
def test_divergence_stops_the_run_with_its_cause(exported, mode, backend):
    with pytest.raises(LightkilnError, match=r"not finite .* at step \d\b.* lr_network"):
        exported(smooth_light(mode, 500), lr_network=1e30, backend=backend)


def test_unusable_samples_are_refused(exported):
    samples = smooth_light("sh", 50)
    with pytest.raises(LightkilnError, match="no samples"):
        exported(samples.take(slice(0)))
    with pytest.raises(LightkilnError, match="validation samples are for surface mode"):
        exported(samples, smooth_light("surface", 5))
    samples.values[7, 2] = np.inf
    with pytest.raises(LightkilnError, match="values hold NaN or infinity"):
        exported(samples)


def test_overridden_options_are_named(exported, capsys):
    exported(smooth_light("sh", 50), n_levels=3, steps=1)
    assert "ignoring n_levels, since max_mb" in capsys.readouterr().err


@pytest.mark.parametrize(("rate", "died"), [(0.001, False), (1.0, True)])
def test_a_dead_network_draws_a_warning(exported, capsys, rate, died):
    exported(smooth_light("sh", 2000), lr_network=rate, steps=300)
    assert ("has learnt nothing" in capsys.readouterr().err) == died
