"""Cameras for a scene that has none, found by looking around it with rays. Y is up."""

import math
from dataclasses import dataclass

import numpy as np

from lightkiln.maths.box import Box, vector
from lightkiln.maths.vectors import fibonacci_sphere, unit
from lightkiln.render.view import DEFAULT_ASPECT, camera_rays
from lightkiln.scene.model import Camera
from lightkiln.trace.tracer import Tracer

_UP = np.array([0.0, 1.0, 0.0])
_SPOTS, _LOOKS = 384, 64
_INDOOR_HIT_SHARE = 0.65
_INTERIOR_VOLUME_SHARE = 0.2
_OUTSIDE_FOV, _INSIDE_FOV = math.radians(38), math.radians(60)
_STANDPOINTS, _HEADINGS, _THUMBNAIL = 32, 12, (16, 9)
_INSIDE_CAMERAS = 3
_EYE_HEIGHT, _LARGEST_IN_METRES = 1.7, 300.0


def cameras_for(tracer: Tracer, axes: str = "source") -> tuple[Camera, ...]:
    """The scene's own cameras, else made-up ones; `axes` is how the scene was loaded."""
    if tracer.scene.cameras:
        return tracer.scene.cameras
    scout = _Scout(tracer, np.array([-1.0 if axes == "unity" else 1.0, 1.0, 1.0]))
    vertices = tracer.scene.vertices
    spots, escapes = scout.indoor_spots(tracer.scene.box)
    if len(spots) < _INTERIOR_VOLUME_SHARE * _SPOTS:
        vertices = _without_ground(vertices[tracer.scene.triangles])
        spots, escapes = scout.indoor_spots(Box.around(vertices))
    if len(spots) < _INTERIOR_VOLUME_SHARE * _SPOTS:
        sides = {"front": (0.55, 0.45, 1.0), "back": (-0.8, 0.55, -1.0)}
        return tuple(
            scout.framing(name, vertices, -unit(scout.mirror * side), DEFAULT_ASPECT)
            for name, side in sides.items()
        )
    opening = _open_side(escapes)
    if opening is not None:
        return (scout.framing("front", vertices, -opening, None),)
    return scout.inside(spots, Box.around(vertices))


def _without_ground(corners: np.ndarray) -> np.ndarray:
    """The vertices of what stands on a wide, level ground; all of them if there is none."""
    heights = corners[..., 1]
    whole = Box.around(corners.reshape(-1, 3))
    for level in (heights.min(), heights.min() + 0.02 * whole.diagonal):
        standing = corners[heights.max(axis=1) > level + 1e-6 * whole.diagonal].reshape(-1, 3)
        if len(standing) and Box.around(standing).diagonal < 0.5 * whole.diagonal:
            return standing
    return corners.reshape(-1, 3)


def _open_side(escapes: np.ndarray) -> np.ndarray | None:
    """The way out, if rays leave by one whole missing wall. `escapes` is [spots, looks, 3]."""
    share, sideways = escapes.any(axis=-1).mean(), escapes.mean(axis=(0, 1)) * (1, 0, 1)
    if np.linalg.norm(sideways) < max(0.05, 0.3 * share):
        return None
    level = unit(sideways)
    return np.round(level) if np.abs(level).max() > 0.96 else level


@dataclass(frozen=True)
class _Scout:
    tracer: Tracer
    mirror: np.ndarray
    """Applied to every choice, so that a mirrored scene gives the same pictures."""

    def indoor_spots(self, box: Box) -> tuple[np.ndarray, np.ndarray]:
        """Enclosed free places, the lit ones first, and their looks that lead out (else zero)."""
        offsets = np.random.default_rng(0).uniform(-0.48, 0.48, (_SPOTS, 3))
        spots = box.centre + offsets * self.mirror * box.storable().extent
        looks = fibonacci_sphere(_LOOKS) * self.mirror
        hits = self.tracer.intersect(spots[:, None], looks)
        found, backs = (flags.reshape(_SPOTS, _LOOKS) for flags in (hits.found, hits.backface))
        indoor = found.mean(axis=1) >= _INDOOR_HIT_SHARE
        spots, found, backs = spots[indoor], found[indoor], backs[indoor]
        # Light tells a room whose faces point outward from the inside of a solid.
        light = self.tracer.radiance_sh(spots, spp=32, bounces=1, direct=True).values
        lit = light.any(axis=(1, 2))
        free = np.concatenate([np.flatnonzero(lit), np.flatnonzero(~lit & (backs.mean(1) < 0.25))])
        return spots[free], looks * ~found[free, :, None]

    def framing(
        self, name: str, vertices: np.ndarray, forward: np.ndarray, aspect: float | None
    ) -> Camera:
        """As close as shows every vertex. With no `aspect`, the picture takes their shape."""
        axes = self._camera(name, np.zeros(3), forward, _OUTSIDE_FOV)
        basis = np.array([axes.right, axes.up, axes.forward])
        seen = Box.around(vertices @ basis.T)
        x, y, z = (vertices @ basis.T - seen.centre).T
        margin = 1.12 if aspect else 1.0
        aspect = aspect or float(np.clip(seen.extent[0] / seen.extent[1], 1.0, 2.4))
        reach = margin * np.maximum(np.abs(x) / aspect, np.abs(y)) / math.tan(_OUTSIDE_FOV / 2)
        position = seen.centre @ basis - forward * (reach - z).max()
        return self._camera(name, position, forward, _OUTSIDE_FOV, aspect)

    def inside(self, spots: np.ndarray, box: Box) -> tuple[Camera, ...]:
        """Level views from eye height, each showing the most that those before it did not."""
        angles = 2 * np.pi * np.arange(_HEADINGS) / _HEADINGS
        headings = np.stack([np.sin(angles), 0 * angles, -np.cos(angles)], axis=1) * self.mirror
        candidates = [
            (eye, heading) for eye in self._eyes(spots[:_STANDPOINTS], box) for heading in headings
        ]
        sights = [self._sight(self._camera("", *pose, _INSIDE_FOV), box) for pose in candidates]
        chosen: list[Camera] = []
        shown: set[bytes] = set()
        while len(chosen) < _INSIDE_CAMERAS:
            best = int(np.argmax([worth * len(patches - shown) for patches, worth in sights]))
            if chosen and len(sights[best][0] - shown) < 0.15 * len(shown):
                break
            shown |= sights[best][0]
            chosen.append(self._camera(f"inside-{len(chosen) + 1}", *candidates[best], _INSIDE_FOV))
        return tuple(chosen)

    def _eyes(self, spots: np.ndarray, box: Box) -> np.ndarray:
        below, above = (self.tracer.intersect(spots, way).distance for way in (-_UP, _UP))
        below = np.minimum(below, spots[:, 1] - box.minimum[1])
        headroom = below + np.minimum(above, box.maximum[1] - spots[:, 1])
        eye = _EYE_HEIGHT if box.diagonal < _LARGEST_IN_METRES else 0.1 * box.diagonal
        height = np.minimum(0.5 * headroom, eye)
        return spots + (height - below)[:, None] * _UP

    def _sight(self, camera: Camera, box: Box) -> tuple[set[bytes], float]:
        """The patches of surface in view, and a weight that is low for a blocked or empty view."""
        hits = self.tracer.intersect(*camera_rays(camera, *_THUMBNAIL))
        if not hits.found.any():
            return set(), 0.0
        cells = (hits.position - box.centre) * (24 / box.diagonal)
        patches = np.round(np.hstack([cells, hits.normal])[hits.found]).astype(np.int16)
        distance = hits.distance[hits.found]
        blocked = np.mean(distance < 0.15 * np.percentile(distance, 90))
        return {patch.tobytes() for patch in patches}, float(hits.found.mean() * (1 - blocked) ** 2)

    def _camera(
        self,
        name: str,
        position: np.ndarray,
        forward: np.ndarray,
        fov: float,
        aspect: float | None = None,
    ) -> Camera:
        right = unit(np.cross(forward, _UP))
        axes = vector(forward), vector(np.cross(right, forward)), vector(right * self.mirror[0])
        return Camera(name, vector(position), *axes, fov, aspect)
