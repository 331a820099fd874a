"""Where players see a scene from."""

import numpy as np

from lightkiln.bake.buried import ENCLOSED, find_buried, look_around
from lightkiln.bake.even import random_in
from lightkiln.maths.box import Box
from lightkiln.settings.bake import RegionSettings
from lightkiln.trace.tracer import Tracer

_POINTS_A_VOLUME = 512
_GUESSES = 4096


def known_viewpoints(
    tracer: Tracer, settings: RegionSettings, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Positions and weights from the cameras and the user's points and volumes; may be empty.

    A camera or point counts one; volumes together count as much as those, shared by size.
    """
    single = [camera.position for camera in tracer.scene.cameras] + settings.viewpoints
    positions, weights = [np.array(single, float).reshape(-1, 3)], [np.ones(len(single))]
    volumes = [Box.of(corners[:3], corners[3:]).storable() for corners in settings.volumes]
    for volume in volumes:
        inside = random_in(volume, _POINTS_A_VOLUME, rng)
        free = ~find_buried(tracer, inside)
        inside = inside[free] if free.any() else inside
        share = volume.diagonal**2 / sum(other.diagonal**2 for other in volumes)
        positions.append(inside)
        weights.append(np.full(len(inside), share * max(len(single), 1) / len(inside)))
    return np.concatenate(positions), np.concatenate(weights)


def guessed_viewpoints(
    tracer: Tracer, region: Box, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Free space in and just around `region`, favouring places with geometry all about."""
    positions = random_in(region.grown(0.05 * region.diagonal), _GUESSES, rng)
    seen = look_around(tracer, positions)
    weights = seen.hit_share**2 + 1e-6
    # The inside of a solid is black; a lit hollow is a room whose faces point outward.
    hollows = np.flatnonzero(seen.buried & (seen.hit_share >= ENCLOSED))
    light = tracer.radiance_sh(positions[hollows], spp=64, bounces=2, direct=True).values
    solid = seen.buried.copy()
    solid[hollows] = ~light.any(axis=(1, 2))
    return positions, np.where(solid, 0.01 * weights, weights)
