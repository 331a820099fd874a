"""Geometry that only stands for the sky: a dome or box round the level, or a lid on top of it."""

import re
from collections.abc import Sequence

import numpy as np

from lightkiln.maths.box import Box
from lightkiln.scene.meshes import Mesh, Part

_SKY = re.compile(
    r"(?:.*[\s_/.-]|tools)?(?:sky[\s_-]?(?:dome|box|sphere|cube)(?:[\s_.-].*|\d*)|sky[\s_.-]*\d*)",
    re.I,
)
# A dome is at least this many times as tall as the level in it; a box, which a room could be
# mistaken for, needs more.
_ROUND_HEADROOM, _BOX_HEADROOM = 2.0, 8.0
_HELD = 0.9

Piece = tuple[Mesh, Part]


def sky_pieces(meshes: Sequence[Mesh], has_sun: bool) -> set[Piece]:
    """A glowing shell with no sky's name may be a room, unless it shuts a sun out."""
    named, painted, level = [], [], []
    for mesh in meshes:
        for part in mesh.parts:
            material = part.material
            if len(mesh.matrices) == 1 and any(map(_SKY.fullmatch, (*mesh.names, material.name))):
                named.append((mesh, part))
            elif len(mesh.matrices) == 1 and (
                material.unlit or (has_sun and any(material.emission))
            ):
                painted.append((mesh, part))
            else:
                level.append((mesh, part))
    if not named and not painted:
        return set()
    sky = set()
    if named and (rest := level + painted) and _covers(_corners(named), _corners(rest)):
        sky.update(named)
    everything = _corners(level + painted)
    for row, (mesh, part) in enumerate(painted, len(level)):
        own, top = everything[row], everything[:, 1, 1].max()
        if own[1, 1] == top and len(everything) > 1:
            inside = np.delete(everything, row, axis=0)
            round_ = _is_round(part.placed(mesh.matrices).vertices)
            headroom = _ROUND_HEADROOM if round_ else _BOX_HEADROOM
            if _surrounds(own, inside, headroom):
                sky.add((mesh, part))
    return sky


def _corners(pieces: Sequence[Piece]) -> np.ndarray:
    boxes = (Box.around(np.vstack(part.box.placed(mesh.matrices))) for mesh, part in pieces)
    return np.array([(box.minimum, box.maximum) for box in boxes]).reshape(-1, 2, 3)


def _covers(sky: np.ndarray, level: np.ndarray) -> bool:
    """Whether these faces are the top of the scene, and lie over much of it."""
    low, high = sky[:, 0].min(axis=0), sky[:, 1].max(axis=0)
    bottom, top = level[:, 0, 1].min(), level[:, 1, 1].max()
    centres = level.mean(axis=1)[:, ::2]
    beneath = ((centres > low[::2]) & (centres < high[::2])).all(axis=1)
    width = np.median(np.linalg.norm((level[:, 1] - level[:, 0])[:, ::2], axis=1))
    wide = np.linalg.norm((high - low)[::2]) > 0.25 * width
    return bool(high[1] >= top - 0.05 * (top - bottom) and beneath.mean() >= 0.5 and wide)


def _surrounds(shell: np.ndarray, level: np.ndarray, headroom: float) -> bool:
    centres, size = level.mean(axis=1), shell[1] - shell[0]
    held = ((centres > shell[0] - 0.05 * size) & (centres < shell[1])).all(axis=1)
    bottom, top = level[:, 0, 1].min(), level[:, 1, 1].max()
    return bool(held.mean() >= _HELD and shell[1, 1] - bottom > headroom * (top - bottom))


def _is_round(vertices: np.ndarray) -> bool:
    """Whether most vertices lie on a sphere or on its upper half, however it is stretched."""
    box = Box.around(vertices)
    if len(np.unique(vertices, axis=0)) < 20 or not box.has_volume:
        return False
    offsets = (vertices - box.centre) / (box.extent / 2)
    upper_half = offsets * (1, 0.5, 1) + (0, 0.5, 0)
    radii = np.linalg.norm([offsets, upper_half], axis=2)
    return bool((np.abs(radii - 1) < 0.1).mean(axis=1).max() > 0.8)
