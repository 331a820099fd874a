"""Finding the weight files to picture, and noticing one that belongs to another scene."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.opening import read_head
from lightkiln.formats.weights import Weights, is_weight_file, read_weights, starts_like_weights
from lightkiln.maths.box import Box
from lightkiln.progress import say
from lightkiln.render.names import safe_names

# As shares of the scene's diagonal.
_MISFIT, _MIRRORED_MISFIT = 0.25, 0.02


def find_weight_files(paths: Sequence[Path]) -> dict[str, Path]:
    """Files, and the .bin weight files in folders, by safe names. Each is read as a check."""
    found: dict[Path, Path] = {}
    for path in paths:
        for file in _in_folder(path) if path.is_dir() else [path]:
            read_weights(file)
            found.setdefault(file.absolute(), file)
    if not found:
        raise LightkilnError("no weight file was given")
    stems = [file.stem for file in found]
    labels = [
        file.stem if stems.count(file.stem) == 1 else f"{file.parent.name}-{file.stem}"
        for file in found
    ]
    names = safe_names(labels, "weights", reserved=("reference", "depth"))
    return dict(zip(names, found.values(), strict=True))


def describe_misfit(weights: Weights, scene: Box) -> str | None:
    """Why the weights' box suggests another scene or other axes than this box's, if it does."""
    if weights.architecture.encoding.width == 0:
        return None  # An environment-map network ignores position.
    low, high = np.array([weights.box.minimum, weights.box.maximum])
    flip = np.array([-1, 1, 1])
    mirrored = Box.around(np.array([low * flip, high * flip]))
    gap = _gap(weights.box, scene)
    if gap > _MIRRORED_MISFIT and _gap(mirrored, scene) < min(gap / 3, _MISFIT):
        cause = "it fits the scene mirrored in X; give the same --axes as the bake"
    elif gap > _MISFIT:
        cause = "it may be from another scene, in other units, or cover only a part"
    else:
        return None
    return (
        f"the box that it covers, {_show(weights.box)}, does not fit the scene's {_show(scene)}: "
        f"{cause}"
    )


def _in_folder(folder: Path) -> list[Path]:
    files = []
    for file in sorted(folder.iterdir()):
        if file.suffix.lower() != ".bin" or file.name.startswith(".") or file.is_dir():
            continue
        read_head(file)
        if is_weight_file(file) or starts_like_weights(file):
            files.append(file)
        else:
            say(f"skipping {file}: not a weight file")
    if not files:
        raise LightkilnError(f"{folder}: holds no .bin weight file")
    return files


def _gap(box: Box, scene: Box) -> float:
    corners = np.subtract([box.minimum, box.maximum], [scene.minimum, scene.maximum])
    return float(np.abs(corners).max()) / scene.diagonal


def _show(box: Box) -> str:
    return "({:.4g}, {:.4g}, {:.4g}) to ({:.4g}, {:.4g}, {:.4g})".format(*box.minimum, *box.maximum)
