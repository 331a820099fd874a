"""Features and labels in LPNN's text files, a pair to a folder.

The features file opens with `30`; each point is then five lines of 24, 1, 1, 1 and 3 numbers.
A further `30` between points starts another scene. The labels file has `True` or `False` for
each point.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import atomic_path
from lightkiln.formats.text import read_text
from lightkiln.probes.model import FEATURES

FEATURES_FILE, LABELS_FILE = "features.txt", "comparisons.txt"
_LINE_LENGTHS = (24, 1, 1, 1, 3)
_BLOCK = "".join(" ".join(["%.7g"] * length) + "\n" for length in _LINE_LENGTHS) + "\n"
_LABELS = {"true": True, "false": False, "1": True, "0": False}
_LARGEST = 1e30
_MINUS_SIGN = re.compile("[−–]")


@dataclass(frozen=True, eq=False)
class LabelledScene:
    features: np.ndarray
    labels: np.ndarray

    @property
    def is_mixed(self) -> bool:
        return bool(self.labels.any() and not self.labels.all())


def read_dataset(folder: Path) -> list[LabelledScene]:
    if not folder.is_dir():
        raise LightkilnError(f"{folder}: expected a folder with {FEATURES_FILE} and {LABELS_FILE}")
    scenes, labels = read_features(folder / FEATURES_FILE), read_labels(folder / LABELS_FILE)
    ends = np.cumsum([len(features) for features in scenes])
    if ends[-1] != len(labels):
        raise LightkilnError(
            f"{folder / LABELS_FILE}: has {len(labels):,} labels, "
            f"but {FEATURES_FILE} has {ends[-1]:,} points"
        )
    return [LabelledScene(*pair) for pair in zip(scenes, np.split(labels, ends[:-1]), strict=True)]


def write_dataset(folder: Path, scenes: Sequence[LabelledScene]) -> None:
    with (
        atomic_path(folder / FEATURES_FILE) as features_path,
        atomic_path(folder / LABELS_FILE) as labels_path,
        features_path.open("w", encoding="utf-8", newline="\n") as features,
        labels_path.open("w", encoding="utf-8", newline="\n") as labels,
    ):
        for scene in scenes:
            features.write(f"{FEATURES}\n")
            features.writelines(_BLOCK % tuple(row) for row in scene.features.tolist())
            labels.writelines(f"{label}\n" for label in scene.labels.tolist())


def read_features(path: Path) -> list[np.ndarray]:
    """Each scene's [N, 30]. Numbers may have a decimal point or a decimal comma."""
    scenes: list[list[float]] = []
    part = 0
    for number, line in enumerate(_MINUS_SIGN.sub("-", read_text(path)).splitlines(), 1):
        words = line.split()
        if not words:
            continue
        if part == 0 and words == [str(FEATURES)]:
            scenes.append([])
        elif not scenes:
            raise LightkilnError(f"{path}: line {number}: expected {FEATURES}, the feature count")
        elif len(words) != _LINE_LENGTHS[part]:
            raise LightkilnError(
                f"{path}: line {number}: expected {_LINE_LENGTHS[part]} numbers "
                f"separated by spaces, found {len(words)}"
            )
        else:
            scenes[-1] += [_number(word, path, number) for word in words]
            part = (part + 1) % len(_LINE_LENGTHS)
    if part:
        raise LightkilnError(f"{path}: the file ends in the middle of a point")
    if not any(scenes):
        raise LightkilnError(f"{path}: the file has no points")
    return [np.array(values, np.float32).reshape(-1, FEATURES) for values in scenes if values]


def read_labels(path: Path) -> np.ndarray:
    labels = []
    for number, line in enumerate(read_text(path).splitlines(), 1):
        if word := line.strip():
            if word.lower() not in _LABELS:
                raise LightkilnError(
                    f"{path}: line {number}: expected True or False, got {word[:40]!r}"
                )
            labels.append(_LABELS[word.lower()])
    return np.array(labels, bool)


def _number(word: str, path: Path, line: int) -> float:
    try:
        value = float(word.replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) < _LARGEST:
        raise LightkilnError(f"{path}: line {line}: {word[:40]!r} is not a usable number")
    return value
