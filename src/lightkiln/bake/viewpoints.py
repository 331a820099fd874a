"""Where players see a scene from: the play area, the cameras, and what the user adds."""

from dataclasses import dataclass

import numpy as np

from lightkiln.bake.buried import ENCLOSED, find_buried, look_around
from lightkiln.bake.even import random_in
from lightkiln.level.play_area import play_area
from lightkiln.maths.box import Box
from lightkiln.scene.model import Camera
from lightkiln.settings.bake import RegionSettings
from lightkiln.trace.tracer import Tracer

_POINTS_A_VOLUME = 512
_GUESSES = 4096
# Beside a play area of weight one. A camera counts by how much of it the camera sees.
_FOR_SIGHT, _A_CAMERA, _ALL_CAMERAS, _ANY_CAMERAS = 10.0, 0.7, 2.5, 0.02


@dataclass(frozen=True, eq=False)
class Viewpoints:
    positions: np.ndarray
    weights: np.ndarray
    cameras: tuple[Camera, ...] = ()
    """Those that the first positions belong to."""


def viewpoints_of(
    tracer: Tracer, settings: RegionSettings, region: Box, rng: np.random.Generator
) -> Viewpoints:
    """The user's points and volumes together count as much as all the rest. May be empty."""
    area = play_area(tracer)
    cameras = np.array([camera.position for camera in tracer.scene.cameras]).reshape(-1, 3)
    given, given_weights = _given(tracer, settings, rng)
    within = region.grown(area.player_height).contains(area.eyes)
    if within.any():
        found, found_weights = area.eyes[within], _shares(area.weights[within])
        sights = area.sight(tracer, cameras)
        camera_weights = np.minimum(_FOR_SIGHT * sights, _A_CAMERA)
        camera_weights = _shares(camera_weights) * min(camera_weights.sum(), _ALL_CAMERAS)
        camera_weights += _shares(np.ones(len(cameras))) * _ANY_CAMERAS
    else:
        found, found_weights = np.empty((0, 3)), np.empty(0)
        camera_weights = _shares(np.ones(len(cameras)))
    given_weights *= max(camera_weights.sum() + found_weights.sum(), 1)
    weights = np.concatenate([camera_weights, given_weights, found_weights])
    return Viewpoints(
        np.concatenate([cameras, given, found]), _shares(weights), tracer.scene.cameras
    )


def guessed_viewpoints(tracer: Tracer, region: Box, rng: np.random.Generator) -> Viewpoints:
    """Free space in and just around `region`, for a scene with nowhere to stand."""
    positions = random_in(region.grown(0.05 * region.diagonal), _GUESSES, rng)
    seen = look_around(tracer, positions)
    weights = seen.hit_share**2 + 1e-6
    # The inside of a solid is black; a lit hollow is a room whose faces point outward.
    hollows = np.flatnonzero(seen.buried & (seen.hit_share >= ENCLOSED))
    solid = seen.buried.copy()
    solid[hollows] = ~tracer.reaches_light(positions[hollows], 64)
    return Viewpoints(positions, _shares(np.where(solid, 1e-4 * weights, weights)))


def _given(
    tracer: Tracer, settings: RegionSettings, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """A point counts one; volumes together count as much as the points, shared by size."""
    single = np.array(settings.viewpoints, float).reshape(-1, 3)
    positions, weights = [single], [np.ones(len(single))]
    volumes = [Box.of(corners[:3], corners[3:]).storable() for corners in settings.volumes]
    for volume in volumes:
        inside = random_in(volume, _POINTS_A_VOLUME, rng)
        free = ~find_buried(tracer, inside)
        inside = inside[free] if free.any() else inside
        share = volume.diagonal**2 / sum(other.diagonal**2 for other in volumes)
        positions.append(inside)
        weights.append(np.full(len(inside), share * max(len(single), 1) / len(inside)))
    return np.concatenate(positions), _shares(np.concatenate(weights))


def _shares(weights: np.ndarray) -> np.ndarray:
    return weights / (weights.sum() or 1)
