"""Where players can stand: the one answer that samples, scores, cameras and boxes all use.

A floor counts by its area, and by how much of what it sees is built. Open ground far from
anything has even light, and needs next to no samples.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from lightkiln.level.floors import UP, Floors, find_floors
from lightkiln.level.surfaces import Surfaces
from lightkiln.maths.box import Box
from lightkiln.maths.vectors import unit
from lightkiln.scene.model import Scene
from lightkiln.trace.tracer import Tracer

# A player, in metres, centimetres and millimetres.
_USUAL_HEIGHTS = (1.8, 180.0, 1800.0)
# In players' heights: the eyes; how far away a wall still matters; the largest face that is
# modelled for close viewing; and the open ground that is kept round a level.
_EYES, _NEARBY, _FINE_FACE, _MARGIN = 0.9, 12.0, 10.0, 4.0
_ROOM_HEIGHTS = 1.6
_TRIMS = (0.002, 0.01, 0.03, 0.06)
# A box that would hold this much of the scene's length takes all of it.
_MOST_OF_THE_SCENE = 0.5
_WITNESSES = 1024


@dataclass(frozen=True, eq=False)
class PlayArea:
    eyes: np.ndarray
    """[N, 3]; none in a scene with no floor beside anything, such as a lone object."""
    weights: np.ndarray
    """Each one's share of the play."""
    roofed: np.ndarray
    player_height: float
    box: Box
    """All of the scene but its distant ground."""

    def sight(self, tracer: Tracer, positions: np.ndarray) -> np.ndarray:
        """The share of the play area that each position sees; 0 if it is far outside."""
        if not len(self.eyes):
            return np.zeros(len(positions))
        eyes = np.random.default_rng(0).choice(self.eyes, _WITNESSES, p=self.weights)
        offsets = (eyes - positions[:, None]).reshape(-1, 3)
        lengths = np.linalg.norm(offsets, axis=1)
        blocked = tracer.intersect(positions.repeat(_WITNESSES, 0), unit(offsets), lengths).found
        near = self.box.grown(2 * self.box.diagonal).contains(positions)
        return near * (~blocked).reshape(-1, _WITNESSES).mean(axis=1)


_KNOWN: WeakKeyDictionary[Scene, PlayArea] = WeakKeyDictionary()


def play_area(tracer: Tracer) -> PlayArea:
    """It depends on the scene alone, and not on the sky or any seed."""
    if tracer.scene not in _KNOWN:
        _KNOWN[tracer.scene] = _survey(tracer)
    return _KNOWN[tracer.scene]


def _survey(tracer: Tracer) -> PlayArea:
    scene, floors = tracer.scene, find_floors(tracer)
    height = scene.player_height or _player_height(floors) or 0.1 * scene.box.diagonal
    nearness = 1 / (1 + (floors.distances / (_NEARBY * height)) ** 2)
    fineness = _FINE_FACE * height / np.maximum(floors.face_sizes, _FINE_FACE * height)
    built = (floors.built * nearness * np.sqrt(fineness)).mean(axis=1)
    upright = np.clip(floors.headroom / height, 0, 1) ** 4
    weights = floors.areas * floors.trust * upright * built**1.5
    if not weights.any():
        return PlayArea(np.empty((0, 3)), np.empty(0), np.empty(0, bool), height, scene.box)

    box = _box_of(scene, floors.positions, weights, height)
    eyes = floors.positions + np.minimum(_EYES * height, 0.7 * floors.headroom)[:, None] * UP
    kept = (weights > 0) & box.grown(tracer.epsilon).contains(floors.positions)
    roofed = np.isfinite(floors.headroom[kept])
    return PlayArea(eyes[kept], weights[kept] / weights[kept].sum(), roofed, height, box)


def _player_height(floors: Floors) -> float | None:
    """From the ceilings; where there are few, from the walls."""
    weights = floors.areas * floors.trust**2 * floors.built.mean(axis=1) ** 2
    if not weights.any():
        return None

    def typical(heights: np.ndarray, weights: np.ndarray) -> float:
        return float(np.quantile(heights, 0.4, weights=weights, method="inverted_cdf"))

    room = typical(np.where(floors.built, floors.rises, 0).max(axis=1), weights)
    roofed = np.isfinite(floors.headroom)
    if (share := weights[roofed].sum() / weights.sum()) > 0.01:
        # The gaps under furniture and between layers of a floor are wide, but hold little air.
        ceiling = typical(floors.headroom[roofed], weights[roofed] * floors.headroom[roofed] ** 0.7)
        only_furniture = share < 0.5 and ceiling < room / 3
        room = room if only_furniture else ceiling
    guess = room / _ROOM_HEIGHTS
    return next((usual for usual in _USUAL_HEIGHTS if 0.55 < guess / usual < 4), float(guess))


def _box_of(scene: Scene, spots: np.ndarray, weights: np.ndarray, height: float) -> Box:
    low, high = np.array([scene.box.minimum, scene.box.maximum])
    for axis in (0, 2):
        shares = [(trim, 1 - trim) for trim in _TRIMS]
        spans = np.quantile(spots[:, axis], shares, weights=weights, method="inverted_cdf")
        spans += np.array([-1, 1]) * _MARGIN * height
        lengths = spans[:, 1] - spans[:, 0]
        # A few outlying props are not worth half of the resolution.
        first, last = spans[np.argmax(lengths <= 2 * lengths[-1])]
        if last - first < _MOST_OF_THE_SCENE * (high[axis] - low[axis]):
            low[axis], high[axis] = max(first, low[axis]), min(last, high[axis])
    box = Box.of(low, high)
    if box == scene.box:
        return box

    detail = Surfaces(scene, box, lambda areas, _: np.sqrt(areas))
    points = np.vstack([detail.draw(1 << 14, np.random.default_rng(0))[0], spots[weights > 0]])
    levels = points[box.contains(points), 1]
    if len(levels) and np.ptp(levels) + 2 * height < _MOST_OF_THE_SCENE * box.extent[1]:
        low[1], high[1] = max(levels.min() - height, low[1]), min(levels.max() + height, high[1])
    return Box.of(low, high)
