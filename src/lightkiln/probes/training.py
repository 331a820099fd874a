"""Training a placer on labelled scenes, and scoring it on whole scenes that it never saw."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np
import torch
from scipy.stats import rankdata

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import check_writable
from lightkiln.probes.dataset import LabelledScene, read_dataset
from lightkiln.probes.model import Placer, read_placer, write_placer
from lightkiln.probes.network import PlacerNetwork
from lightkiln.progress import progress, warn
from lightkiln.settings.place import PlacerTrainSettings

_SCENES_A_STEP = 8
_POINTS_A_SCENE = 256
_FEWEST_STEPS_AN_EPOCH = 4
_LEARNING_RATE = 3e-3
_WEIGHT_DECAY = 0.05

Scenes = Sequence[LabelledScene]
_Scene = TypeVar("_Scene")


def train_to_file(
    folders: Sequence[Path], output: Path, settings: PlacerTrainSettings
) -> dict[str, object]:
    """Pool the folders' scenes and train. Returns the scores of the placer as it is stored."""
    check_writable(output)
    if output.suffix.lower() != ".bytes":
        raise LightkilnError(f"{output}: expected a name that ends in .bytes")
    scenes = [scene for folder in folders for scene in read_dataset(folder)]
    if not any(scene.is_mixed for scene in scenes):
        raise LightkilnError(
            f"{folders[0]}: no scene has both true and false labels to learn from; it needs "
            "places with a probe and places without"
        )
    training, held_out = split_scenes(scenes, settings)
    if settings.hold_out and not held_out:
        warn(
            "there is only one scene, so none is held out of training to test on, and the score "
            "(AUC) says little about other scenes; add more with `lightkiln place-label --append`"
        )
    write_placer(output, train_placer(training, settings).folded())
    placer = read_placer(output)
    return {"training": _fit(placer, training), "held_out": _fit(placer, held_out)}


def split_scenes(
    scenes: Sequence[_Scene], settings: PlacerTrainSettings
) -> tuple[list[_Scene], list[_Scene]]:
    """Training and held-out scenes; at least one is left to train on."""
    held = min(int(np.ceil(settings.hold_out * len(scenes) - 1e-9)), len(scenes) - 1)
    order = np.random.default_rng(settings.seed).permutation(len(scenes))
    return [scenes[i] for i in sorted(order[held:])], [scenes[i] for i in sorted(order[:held])]


def train_placer(scenes: Scenes, settings: PlacerTrainSettings) -> PlacerNetwork:
    rng = np.random.default_rng(settings.seed)
    torch.manual_seed(settings.seed)
    network = PlacerNetwork()
    points = sum(len(scene.labels) for scene in scenes)
    steps = settings.epochs * max(
        _FEWEST_STEPS_AN_EPOCH, points // (_SCENES_A_STEP * _POINTS_A_SCENE)
    )
    optimiser = torch.optim.AdamW(network.parameters(), _LEARNING_RATE, weight_decay=_WEIGHT_DECAY)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, steps)
    with progress("training", steps) as advance:
        for _ in range(steps):
            picks = rng.integers(len(scenes), size=_SCENES_A_STEP)
            batch = zip(*(_sample(scenes[pick], rng) for pick in picks), strict=True)
            features, labels = (torch.tensor(np.stack(part), dtype=torch.float32) for part in batch)
            logits = network.logits(features)[..., 0]
            loss = torch.nn.functional.binary_cross_entropy_with_logits(logits, labels)
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
            schedule.step()
            advance(1)
    return network.eval()


def _fit(placer: Placer, scenes: Scenes) -> dict[str, object]:
    """The AUC is taken scene by scene, since only the order within one decides a layout."""
    areas = [auc(placer.score(scene.features), scene.labels) for scene in scenes if scene.is_mixed]
    return {
        "scenes": len(scenes),
        "points": sum(len(scene.labels) for scene in scenes),
        "auc": round(float(np.mean(areas)), 4) if areas else None,
    }


def auc(scores: np.ndarray, labels: np.ndarray) -> float:
    """The chance that a true point outscores a false one."""
    true, false = labels.sum(), (~labels).sum()
    return float((rankdata(scores)[labels].sum() - true * (true + 1) / 2) / (true * false))


def _sample(scene: LabelledScene, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Some points of the scene, turned or mirrored about the vertical."""
    count = len(scene.labels)
    rows = rng.choice(count, _POINTS_A_SCENE, replace=count < _POINTS_A_SCENE)
    x, z = rng.permutation([rng.permutation([0, 1]), rng.permutation([4, 5])])
    directions = np.concatenate([x, [2, 3], z])
    columns = np.concatenate([(4 * directions[:, None] + np.arange(4)).ravel(), np.arange(24, 30)])
    return scene.features[rows][:, columns], scene.labels[rows]
