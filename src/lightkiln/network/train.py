"""Training a network on baked samples."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import Architecture
from lightkiln.formats.samples import Samples
from lightkiln.formats.weights import Weights
from lightkiln.network.backends import open_learner
from lightkiln.network.batches import TARGET, WEIGHT, Scaling, deal, pack
from lightkiln.network.checkpoint import Checkpoint
from lightkiln.network.noise import label_noise
from lightkiln.network.parameters import brightened, initial_weights
from lightkiln.network.recipe import Recipe, mean_error
from lightkiln.network.schedule import Schedule
from lightkiln.network.sizing import choose_architecture, resolved_by
from lightkiln.prepare.coverage import covers_the_air
from lightkiln.progress import progress, say, warn
from lightkiln.settings.train import TrainSettings

_FEWEST_RECORDS = 50
_STEPS_A_RECORD = 50
_WORSE_THAN_NOTHING = 10.0
_MOST_VALIDATED = 1 << 16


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
    """`architecture` overrides the settings'. `on_progress` is called for each row of history.

    `checkpoint` names a file that a killed run resumes from, and that a finished run removes.
    """
    architecture = architecture or _chosen_architecture(settings, training)
    _check(training, validation, architecture)
    run = _Run(training, validation, settings, architecture)
    store = None
    if checkpoint is not None:
        store = Checkpoint(checkpoint, run.description, [*run.blocks, *run.held_out])
        run.resume(store)

    # The first step may compile kernels, which would spoil the estimate of the time left.
    with _lone_blas():
        recorded = run.advance()
    with _lone_blas(), progress("training", settings.steps, run.step) as advance:
        while True:
            if recorded and on_progress:
                on_progress(run.step, run.weights())
            if run.step == run.schedule.end:
                break
            if store and store.is_due:
                run.save(store)
            left = run.schedule.end - run.step
            recorded = run.advance()
            advance(left - (run.schedule.end - run.step))
    if run.step < settings.steps:
        say(
            f"stopped after {run.step:,} of {settings.steps:,} steps, as the network was no "
            "longer improving"
        )
    weights = replace(run.finished_weights(), volume=covers_the_air(training))
    result = TrainResult(weights, run.history, run.backend)
    if store:
        store.discard()
    return result


class _Run:
    def __init__(
        self,
        training: Samples,
        validation: Samples | None,
        settings: TrainSettings,
        architecture: Architecture,
    ) -> None:
        self._settings, self._mode, self._scaling = settings, training.mode, Scaling.of(training)
        rng = np.random.default_rng(settings.seed)
        start = initial_weights(architecture, self._scaling.box, rng)
        self._learner, self.backend = open_learner(settings.backend, start)
        self.blocks = deal(
            training, self._scaling, settings.batch_size, rng, architecture.parameters
        )
        self.held_out: list[np.ndarray] = []
        if validation:
            validation = validation.take(slice(None, None, -(-len(validation) // _MOST_VALIDATED)))
            self.held_out = [pack(validation, self._scaling)]
        # Jittered copies, which follow the originals, only repeat their noise.
        originals = max(1, len(training) // (1 + training.provenance.get("jitter_copies", 0)))
        self._recipe = Recipe(
            settings.lr_encoding,
            settings.lr_network,
            architecture,
            len(self.blocks),
            originals,
            label_noise(training.take(slice(originals))) / self._scaling.light,
        )
        self.description = repr((settings, self._scaling, self._recipe, self.backend))
        self._interval = max(1, min(_STEPS_A_RECORD, settings.steps // _FEWEST_RECORDS))
        self.step, self.schedule = 0, Schedule(len(self.blocks), settings.steps)
        self.history: list[dict] = []
        self._losses: list[float] = []

    def advance(self) -> bool:
        """Take one step, and tell whether it added a row of history."""
        self.step = step = self.step + 1
        block, following = (self.blocks[at % len(self.blocks)] for at in (step, step + 1))
        updates = self._recipe.updates(step, self.schedule.pace(step))
        loss = self._learner.step(block, following, *updates)
        self._losses.append(self._finite(loss))
        if step % self._interval and step < self.schedule.end:
            return False
        row = {"step": step, "train_loss": float(np.mean(self._losses))}
        if self.held_out:
            row["validation_loss"] = self._loss_on(self.held_out[0])
        self.history.append(row)
        self._losses = []
        self.schedule.observe(step, row.get("validation_loss", row["train_loss"]))
        return True

    def weights(self) -> Weights:
        return brightened(self._learner.weights(), self._scaling.light)

    def finished_weights(self) -> Weights:
        block = self.blocks[0]
        loss = self._loss_on(block)  # no later step will show whether the last one diverged
        real = block[WEIGHT] > 0
        outputs, labels = self._learner.predict(block)[:, real], block[TARGET][:, real]
        is_flat = np.ptp(labels, axis=1).any() and not np.ptp(outputs, axis=1).any()
        # Light is in units of its mean, so darkness everywhere would have a loss of about one.
        if is_flat or loss > _WORSE_THAN_NOTHING * block[WEIGHT].sum():
            warn(
                "the network has learnt nothing, which happens when it is made to learn too fast. "
                f"Lower lr_network, which is {self._settings.lr_network:g}"
            )
        return self.weights()

    def save(self, store: Checkpoint) -> None:
        run = {
            "step": self.step,
            "schedule": asdict(self.schedule),
            "history": self.history,
            "losses": self._losses,
        }
        store.save(run, self._learner.state())

    def resume(self, store: Checkpoint) -> None:
        if saved := store.load():
            run, arrays = saved
            self._learner.restore(arrays)
            self.step, self.history, self._losses = run["step"], run["history"], run["losses"]
            self.schedule = Schedule(**run["schedule"])
            say(f"resuming from a checkpoint at step {self.step:,}")

    def _loss_on(self, block: np.ndarray) -> float:
        raw = self._learner.predict(block)
        return self._finite(mean_error(self._mode, raw, block[TARGET], block[WEIGHT]))

    def _finite(self, loss: float) -> float:
        if not math.isfinite(loss):
            raise LightkilnError(
                f"training diverged: the network's error is not finite ({loss}) at step "
                f"{self.step}. The samples are not at fault, so lower the learning rates "
                f"(lr_encoding is {self._settings.lr_encoding:g}, lr_network is "
                f"{self._settings.lr_network:g})"
            )
        return loss


def _lone_blas() -> threadpool_limits:
    """The MLP's update multiplies small matrices, and threads left spinning would slow the rest."""
    return threadpool_limits(1, "blas")


def _chosen_architecture(settings: TrainSettings, training: Samples) -> Architecture:
    if overridden := settings.overridden_options():
        warn(
            f"ignoring {', '.join(overridden)}, since {settings.decider} chooses the network's "
            f"shape; to set the shape yourself, leave out {settings.decider}"
        )
    sized = settings.decider and not settings.preset and training.mode != "sh"
    measurable = sized and training.box.storable().has_volume and len(training)
    resolved = (
        resolved_by(training) if measurable and np.isfinite(training.positions).all() else None
    )
    return choose_architecture(settings, training.mode, len(training), resolved)


def _check(training: Samples, validation: Samples | None, architecture: Architecture) -> None:
    if not training:
        raise LightkilnError("there are no samples to train on")
    for name, samples in (("training", training), ("validation", validation)):
        if not samples:
            continue
        if samples.mode != architecture.mode:
            raise LightkilnError(
                f"the {name} samples are for {samples.mode} mode, "
                f"but the network is for {architecture.mode} mode"
            )
        for part in ("positions", "normals", "values"):
            array = getattr(samples, part)
            if array is not None and not np.isfinite(array).all():
                raise LightkilnError(f"the {name} samples' {part} hold NaN or infinity")
    if not training.box.storable().has_volume:
        raise LightkilnError("the box around the training samples is empty or not finite")
