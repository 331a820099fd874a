"""Cameras for a scene that has none where players go, found by looking around it with rays."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lightkiln.level.floors import WALKABLE
from lightkiln.level.play_area import PlayArea, play_area
from lightkiln.level.remarks import stray_cameras
from lightkiln.maths.box import Box, vector
from lightkiln.maths.vectors import fibonacci_sphere, unit
from lightkiln.render.view import DEFAULT_ASPECT, camera_rays
from lightkiln.scene.model import Camera
from lightkiln.settings.capture import SavedView
from lightkiln.trace.tracer import Tracer

_UP = np.array([0.0, 1.0, 0.0])
_OUTSIDE_FOV, _INSIDE_FOV = math.radians(38), math.radians(60)
_STANDPOINTS, _HEADINGS, _THUMBNAIL = 64, 10, (16, 9)
_INSIDE_CAMERAS, _LEAST_GAIN = 3, 0.25
# Rooms have most of their floor under a roof; a lone object is hardly wider than it is tall.
_MOSTLY_ROOFED, _SQUAT, _SPRAWLING = 0.5, 2.5, 6.0
# In players' heights: what is nearer blocks the view, and what is farther adds little to it.
_IN_THE_WAY, _FAR = 1.0, 15.0


def cameras_for(
    tracer: Tracer, axes: str = "source", views: Sequence[SavedView] = ()
) -> tuple[Camera, ...]:
    """The scene's own cameras, made-up ones unless one of them is where players go, and `views`.

    `axes` is how the scene was loaded.
    """
    own = tracer.scene.cameras
    scout = _Scout(tracer, np.array([-1.0 if axes == "unity" else 1.0, 1.0, 1.0]))
    suffice = own and len(stray_cameras(tracer)) < len(own)
    made_up = () if suffice else scout.cameras(play_area(tracer))
    return (*own, *made_up, *map(scout.saved_camera, views))


def _without_ground(corners: np.ndarray) -> np.ndarray:
    """The vertices of what stands on a wide, level ground; all of them if there is none."""
    heights = corners[..., 1]
    whole = Box.around(corners.reshape(-1, 3))
    for level in (heights.min(), heights.min() + 0.02 * whole.diagonal):
        standing = corners[heights.max(axis=1) > level + 1e-6 * whole.diagonal].reshape(-1, 3)
        if len(standing) and Box.around(standing).diagonal < 0.5 * whole.diagonal:
            return standing
    return corners.reshape(-1, 3)


@dataclass(frozen=True)
class _Scout:
    tracer: Tracer
    mirror: np.ndarray
    """Applied to every choice, so that a mirrored object gives the same pictures."""

    def cameras(self, area: PlayArea) -> tuple[Camera, ...]:
        scene = self.tracer.scene
        vertices = _without_ground(scene.vertices[scene.triangles])
        if scene.instanced:
            ends = (end for c in scene.instanced for end in c.mesh.box.placed(c.matrices))
            vertices = np.vstack([vertices, *ends])
        width, height, depth = Box.around(vertices).extent
        is_roofed = area.weights[area.roofed].sum() > _MOSTLY_ROOFED
        is_small = max(width, depth) < _SQUAT * height
        if is_roofed and is_small and (opening := self._open_side(area)) is not None:
            return (self._framing("front", vertices, -opening, None),)
        is_level = is_roofed or max(width, depth) > min(
            _SPRAWLING * height, _FAR * area.player_height
        )
        if len(area.eyes) and is_level:
            return self._among_players(area)
        sides = {"front": (0.55, 0.45, 1.0), "back": (-0.8, 0.55, -1.0)}
        return tuple(
            self._framing(name, vertices, -unit(self.mirror * side), DEFAULT_ASPECT)
            for name, side in sides.items()
        )

    def saved_camera(self, view: SavedView) -> Camera:
        position = np.array(view.position)
        return self._camera(
            view.name, position, unit(view.look_at - position), math.radians(view.fov)
        )

    def _open_side(self, area: PlayArea) -> np.ndarray | None:
        """The way out, if rays leave by one whole missing wall."""
        eyes, looks = self._standpoints(area), fibonacci_sphere(256)
        escaped = ~self.tracer.intersect(eyes[:, None], looks).found.reshape(len(eyes), -1)
        sideways = escaped.mean(axis=0) @ looks / len(looks) * (1, 0, 1)
        if np.linalg.norm(sideways) < max(0.05, 0.3 * escaped.mean()):
            return None
        level = unit(sideways)
        return np.round(level) if np.abs(level).max() > 0.96 else level

    def _framing(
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

    @staticmethod
    def _standpoints(area: PlayArea) -> np.ndarray:
        return np.random.default_rng(0).choice(area.eyes, _STANDPOINTS, p=area.weights)

    def _among_players(self, area: PlayArea) -> tuple[Camera, ...]:
        """Level views from eye height, each showing the most that those before it did not."""
        angles = 2 * np.pi * (np.arange(_HEADINGS) + 0.3) / _HEADINGS
        headings = np.stack([np.sin(angles), 0 * angles, -np.cos(angles)], axis=1) * self.mirror
        candidates = [(eye, heading) for eye in self._standpoints(area) for heading in headings]
        sights = [self._sight(self._camera("", *pose, _INSIDE_FOV), area) for pose in candidates]
        chosen: list[Camera] = []
        shown: set[bytes] = set()
        first_gain = 0.0
        while len(chosen) < _INSIDE_CAMERAS:
            gains = [worth * len(patches - shown) for patches, worth in sights]
            best = int(np.argmax(gains))
            if chosen and gains[best] < _LEAST_GAIN * first_gain:
                break
            first_gain = first_gain or gains[best]
            shown |= sights[best][0]
            chosen.append(self._camera(f"inside-{len(chosen) + 1}", *candidates[best], _INSIDE_FOV))
        return tuple(chosen)

    def _sight(self, camera: Camera, area: PlayArea) -> tuple[set[bytes], float]:
        """The patches of surface in view, and a weight that is low for a blocked or empty view."""
        hits, size = self.tracer.intersect(*camera_rays(camera, *_THUMBNAIL)), area.player_height
        near = hits.distance < _FAR * size
        if not near.any():
            return set(), 0.0
        cells = (hits.position - area.box.centre) / max(size, area.box.diagonal / 64)
        patches = np.round(np.hstack([cells, hits.normal])[near]).astype(np.int16)
        blocked = np.mean(hits.distance < _IN_THE_WAY * size)
        behind = np.mean(self.tracer.undrawn(hits))
        built = np.mean(near & (hits.normal[:, 1] < WALKABLE))
        worth = np.sqrt(near.mean() * built) * (1 - blocked) ** 4 * (1 - 0.9 * behind) ** 4
        # A street shows more of the light than a bank of grass does.
        shares = np.unique(self.tracer.materials[hits.triangle[near]], return_counts=True)[1]
        worth /= np.square(shares / shares.sum()).sum()
        return {patch.tobytes() for patch in patches}, float(worth)

    def _camera(
        self,
        name: str,
        position: np.ndarray,
        forward: np.ndarray,
        fov: float,
        aspect: float | None = None,
    ) -> Camera:
        # Straight up or down, any heading would do.
        right = unit(np.cross(forward, _UP)) if forward[::2].any() else np.eye(3)[0] * self.mirror
        axes = vector(forward), vector(np.cross(right, forward)), vector(right * self.mirror[0])
        return Camera(name, vector(position), *axes, fov, aspect)
