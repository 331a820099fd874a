"""Training a network on baked samples."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import Architecture
from lightkiln.formats.samples import Samples
from lightkiln.formats.weights import Weights
from lightkiln.network.batches import Scaling, deal
from lightkiln.network.parameters import brightened, initial_weights
from lightkiln.network.recipe import SIGNIFICANCE, update_for
from lightkiln.network.sizing import choose_architecture
from lightkiln.progress import progress
from lightkiln.settings.train import TrainSettings


@dataclass(frozen=True)
class TrainResult:
    weights: Weights
    history: list[dict]
    """Rows of step, train_loss and, given validation samples, validation_loss."""
    backend: str


def train(
    training: Samples,
    validation: Samples | None,
    settings: TrainSettings,
    *,
    checkpoint: Path | None = None,
    architecture: Architecture | None = None,
    on_progress: Callable[[int, Weights], None] | None = None,
) -> TrainResult:
    from lightkiln.network.fused.learner import FusedLearner

    architecture = architecture or choose_architecture(settings, training.mode, len(training))
    rng, scaling = np.random.default_rng(settings.seed), Scaling.of(training)
    start = initial_weights(architecture, scaling.box, rng)
    learner = FusedLearner(start)
    blocks, history = deal(training, scaling, settings.batch_size, rng), []
    with progress("training", settings.steps) as advance:
        for step in range(1, settings.steps + 1):
            pace = 1 - (step - 1) / settings.steps
            table = update_for(step, pace * settings.lr_encoding, len(blocks), SIGNIFICANCE)
            mlp = update_for(step, pace * settings.lr_network, len(blocks), 0)
            block = blocks[step % len(blocks)]
            loss = learner.step(block, blocks[(step + 1) % len(blocks)], table, mlp)
            if not math.isfinite(loss):
                raise LightkilnError(f"the loss is not finite at step {step}")
            if step % max(1, settings.steps // 50) == 0:
                history.append({"step": step, "train_loss": loss})
                if on_progress:
                    on_progress(step, brightened(learner.weights(), scaling.light))
            advance(1)
    return TrainResult(brightened(learner.weights(), scaling.light), history, "fused")
