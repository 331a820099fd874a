"""Short random walks from viewpoints, which land where light can be seen."""

import numpy as np

from lightkiln.bake.points import Batch
from lightkiln.bake.viewpoints import Viewpoints
from lightkiln.maths.box import Box
from lightkiln.maths.vectors import cosine_directions, random_directions, unit
from lightkiln.scene.model import Camera
from lightkiln.trace.tracer import Tracer

# The share of walks still going at each step. Later steps reach round corners.
_GOING = (1.0, 1.0, 0.75, 0.5, 0.3, 0.2)
# Walks that first move away from their viewpoint, as a player would.
_STROLLING = 0.3
# Walks that start through a camera's picture, which also finds a scene seen from afar.
_AIMED = 0.15
# SH networks light surfaces too, so this share of probes lies just off one.
_PROBES_BY_SURFACES = 0.3
# Where more of the view than this is the backs of one-sided faces, the level means them to show.
_STRAY_BACKS, _GLANCES = 0.05, 4096


class Walker:
    def __init__(
        self,
        tracer: Tracer,
        region: Box,
        viewpoints: Viewpoints,
        rng: np.random.Generator,
        lights_surfaces: bool,
    ) -> None:
        """`lights_surfaces` is for probes that must do that too, as SH probes do."""
        self._by_surfaces = _PROBES_BY_SURFACES * lights_surfaces
        self._tracer, self._rng = tracer, rng
        self._region = region.grown(tracer.epsilon)
        self._viewpoints = viewpoints

    def surfaces(self, attempts: int) -> Batch:
        return self._walk(attempts, probes=False)

    def probes(self, attempts: int) -> Batch:
        return self._walk(attempts, probes=True)

    def sees_backs(self) -> bool:
        hits = self._tracer.intersect(*self._start(_GLANCES))
        return bool(self._tracer.undrawn(hits).sum() > _STRAY_BACKS * hits.found.sum())

    def _walk(self, attempts: int, probes: bool) -> Batch:
        rng, epsilon = self._rng, self._tracer.epsilon
        count = max(1, attempts // 2)
        origins, directions = self._start(count)
        positions, normals = [], []
        for going in _GOING:
            kept = round(len(origins) * min(1.0, going * count / max(len(origins), 1)))
            origins, directions = origins[:kept], directions[:kept]
            hits = self._tracer.intersect(origins, directions)
            found = hits.found
            if probes:
                positions.append(self._along(origins, directions, hits.distance))
                normals.append(directions)
            else:
                positions.append(hits.position[found])
                normals.append(hits.normal[found])
            back = np.minimum(epsilon, hits.distance[found, None] / 2)
            origins = hits.position[found] + hits.normal[found] * epsilon - directions[found] * back
            directions = cosine_directions(rng, hits.normal[found])
        all_positions = np.concatenate(positions)
        order = rng.permutation(np.flatnonzero(self._region.contains(all_positions)))
        return all_positions[order], np.concatenate(normals)[order]

    def _start(self, count: int) -> Batch:
        rng, cameras = self._rng, self._viewpoints.cameras
        owners = rng.choice(len(self._viewpoints.weights), count, p=self._viewpoints.weights)
        origins = self._viewpoints.positions[owners]
        kinds = rng.random(count)

        strolling = np.flatnonzero(kinds < _STROLLING)
        headings = random_directions(rng, len(strolling))
        room = self._tracer.intersect(origins[strolling], headings).distance
        steps = np.where(np.isfinite(room), room, 0) * rng.uniform(0, 0.95, len(strolling))
        origins[strolling] += headings * steps[:, None]

        directions = random_directions(rng, count)
        aimed = np.flatnonzero(kinds > 1 - _AIMED)
        for index, camera in enumerate(cameras):
            rows = aimed[owners[aimed] == index]
            origins[rows], directions[rows] = _through_picture(camera, len(rows), rng)
        return origins, directions

    def _along(self, origins: np.ndarray, directions: np.ndarray, room: np.ndarray) -> np.ndarray:
        """A point of each ray's free stretch within the region."""
        with np.errstate(divide="ignore", invalid="ignore"):
            planes = (
                np.array([[self._region.minimum], [self._region.maximum]]) - origins
            ) / directions
        enter = np.clip(planes.min(axis=0).max(axis=1), 0, room)
        leave = np.clip(planes.max(axis=0).min(axis=1), 0, room)
        share = self._rng.random(len(origins))
        by_surface = (self._rng.random(len(origins)) < self._by_surfaces) & (leave == room)
        share = np.where(by_surface, 1 - 0.05 * share**3, share)
        distance = np.maximum(enter + share * (leave - enter) - 4 * self._tracer.epsilon, 0)
        return origins + directions * distance[:, None]


def _through_picture(camera: Camera, count: int, rng: np.random.Generator) -> Batch:
    across, up = rng.uniform(-1, 1, (2, count, 1))
    offsets = across * (camera.aspect or 16 / 9) * camera.right + up * camera.up
    ahead = np.broadcast_to(camera.forward, offsets.shape)
    if camera.orthographic_height is not None:
        return camera.position + offsets * camera.orthographic_height / 2, ahead
    origins = np.broadcast_to(camera.position, offsets.shape)
    return origins, unit(ahead + offsets * np.tan(camera.vertical_fov / 2))
