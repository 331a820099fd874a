"""Training the growing network on what the teacher says each further probe would gain."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from lightkiln.formats.atomic import atomic_path
from lightkiln.probes.grow import grow_by
from lightkiln.probes.grower import WIDTHS, Grower
from lightkiln.probes.layout import Layout
from lightkiln.probes.survey import Survey
from lightkiln.progress import progress
from lightkiln.settings.place import PlacerTrainSettings

# Few, large rounds give layouts that differ; each has this many of its candidates judged.
_GROWTH, _JUDGED = 0.25, 400
_BATCH, _LEARNING_RATE, _WEIGHT_DECAY = 1024, 1e-2, 0.02


@dataclass(frozen=True, eq=False)
class Lesson:
    """One scene's candidates, as [rounds, judged, ...], while the teacher grew a layout."""

    features: np.ndarray
    errors: np.ndarray
    gains: np.ndarray


def lesson_of(survey: Survey, count: int, rng: np.random.Generator) -> Lesson:
    rounds = []

    def judge(chosen: np.ndarray, features: np.ndarray, errors: np.ndarray) -> np.ndarray:
        odds = errors.copy()
        odds[chosen] = 0
        rows = rng.choice(len(odds), min(_JUDGED, len(odds) - count), False, odds / odds.sum())
        gains = np.full(len(odds), -np.inf)
        gains[rows] = -Layout(survey, chosen).effects(rows)
        rounds.append((features[rows], errors[rows], np.nan_to_num(gains[rows], neginf=0)))
        return gains

    grow_by(survey, count, judge, _GROWTH)
    return Lesson(*(np.array(part, np.float32) for part in zip(*rounds, strict=True)))


def write_lesson(path: Path, lesson: Lesson) -> None:
    with atomic_path(path) as scratch, scratch.open("wb") as file:
        np.savez(file, **vars(lesson))


def read_lesson(path: Path) -> Lesson:
    with np.load(path) as arrays:
        return Lesson(**arrays)


def train_grower(lessons: Sequence[Lesson], settings: PlacerTrainSettings) -> Grower:
    import torch

    torch.manual_seed(settings.seed)
    features = np.vstack([lesson.features.reshape(-1, WIDTHS[0]) for lesson in lessons])
    mean, spread = features.mean(axis=0), features.std(axis=0) + 0.01
    inputs = torch.tensor((features - mean) / spread)
    shares = torch.tensor(np.concatenate([(each.gains / each.errors).ravel() for each in lessons]))
    linears = [torch.nn.Linear(*widths) for widths in pairwise(WIDTHS)]
    network = torch.nn.Sequential(
        *[part for each in linears for part in (each, torch.nn.ReLU())][:-1]
    )

    steps = settings.epochs * max(1, len(inputs) // _BATCH)
    optimiser = torch.optim.AdamW(network.parameters(), _LEARNING_RATE, weight_decay=_WEIGHT_DECAY)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, steps)
    with progress("training", steps) as advance:
        for _ in range(steps):
            rows = torch.randint(len(inputs), (_BATCH,))
            loss = torch.nn.functional.huber_loss(
                network(inputs[rows])[:, 0], shares[rows], delta=0.2
            )
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
            schedule.step()
            advance(1)
    (matrix, biases), *rest = [
        (each.weight.detach().numpy(), each.bias.detach().numpy()) for each in linears
    ]
    return Grower(((matrix / spread, biases - matrix @ (mean / spread)), *rest))


def gain_found(grower: Grower, lessons: Sequence[Lesson]) -> float | None:
    """The true gain of the network's first choice in each round, over that of the best choice."""
    found = best = 0.0
    for lesson in lessons:
        for features, errors, gains in zip(*vars(lesson).values(), strict=True):
            found += float(gains[(errors * grower.shares(features)).argmax()])
            best += float(gains.max())
    return round(found / best, 4) if best else None
