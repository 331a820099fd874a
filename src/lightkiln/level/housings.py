"""Letting a lamp out of the bulb or housing that was modelled round it."""

from dataclasses import replace
from typing import Any

import numpy as np

from lightkiln.level.floors import UP
from lightkiln.level.play_area import play_area
from lightkiln.maths.vectors import fibonacci_sphere, unit
from lightkiln.progress import note
from lightkiln.scene.model import Light, Scene
from lightkiln.trace.tracer import Tracer

_RAYS = 96
_SHELLS = 3
# A lamp is shut in if this share of its rays is stopped, or that share by faces' backs.
_SEALED, _INSIDE = 0.97, 0.75
# No player fits in a housing, and none is a large part of the scene.
_PLAYERS_HEIGHT_SHARE, _SCENE_SHARE = 0.4, 0.2
_CORNER_REACH = 2.0


def with_lamps_let_out(tracer: Tracer) -> Tracer:
    """A tracer in which housings cast no shadow; `tracer` itself if there are none."""
    scene = tracer.scene
    lamps = [light for light in scene.lights if light.kind != "directional"]
    if not lamps:
        return tracer
    origins, rays = np.array([lamp.position for lamp in lamps]), np.array([*map(_rays, lamps)])
    through = tracer.transmittance(origins[:, None], rays, _SCENE_SHARE * scene.box.diagonal)
    suspects = np.flatnonzero((~through.any(axis=1)).reshape(-1, _RAYS).mean(axis=1) >= _INSIDE)
    if not len(suspects):
        return tracer
    shapes = _Shapes(scene)
    tried = ((lamp, _housing(tracer, shapes, origins[lamp], rays[lamp])) for lamp in suspects)
    housings = {lamp: rows for lamp, rows in tried if len(rows)}
    if not housings:
        return tracer
    x, y, z = origins[min(housings)]
    note(
        f"{scene.path}: the light at ({x:.4g}, {y:.4g}, {z:.4g}) is shut in a bulb or housing. To "
        f"let the light out, such housings cast no shadow ({len(housings):,} in all); to keep a "
        "mesh's shadow, name it in --include (scene.include)"
    )
    shadowless = np.unique(np.concatenate(list(housings.values())))
    return Tracer(replace(scene, shadowless=shadowless), tracer.sky)


def _rays(lamp: Light) -> np.ndarray:
    """Evenly through the lamp's cone."""
    x, y, z = fibonacci_sphere(_RAYS).T
    height = 1 - (1 - y) / 2 * (1 - (lamp.cos_outer if lamp.kind == "spot" else -1))
    axis = unit(np.array(lamp.direction))
    across = unit(np.cross(axis, np.eye(3)[np.abs(axis).argmin()]))
    around = unit(np.outer(x, across) + np.outer(z, np.cross(axis, across)))
    return np.outer(height, axis) + around * np.sqrt(1 - height**2)[:, None]


def _housing(tracer: Tracer, shapes: "_Shapes", lamp: np.ndarray, rays: np.ndarray) -> np.ndarray:
    """The rows of the small shells round a lamp, from the innermost out."""
    found, gone = [np.empty(0, np.int64)], np.zeros(_RAYS)
    for _ in range(_SHELLS):
        hits = tracer.intersect(lamp + rays * gone[:, None], rays)
        reach = gone + hits.distance
        inside = hits.backface.mean() >= _INSIDE
        radius = np.sort(reach)[int((_INSIDE if inside else _SEALED) * _RAYS) - 1]
        if radius > _SCENE_SHARE * tracer.scene.box.diagonal:
            break
        near = reach <= _CORNER_REACH * radius
        glows = inside and shapes.glows[hits.triangle[near]].mean() >= _INSIDE
        if not (glows or _hangs(tracer, lamp, radius) or _too_small_to_enter(tracer, radius)):
            break
        found.append(
            shapes.around(lamp, reach[near].max(), hits.triangle[near], hits.instance[near])
        )
        gone = np.where(near, reach * 1.001 + 4 * tracer.epsilon, gone)
    return np.concatenate(found)


def _hangs(tracer: Tracer, lamp: np.ndarray, radius: float) -> bool:
    below = tracer.intersect(lamp - _CORNER_REACH * radius * UP, -UP)
    return bool(below.found[0] and not below.backface[0] and below.distance[0] > 4 * radius)


def _too_small_to_enter(tracer: Tracer, radius: float) -> bool:
    return radius < _PLAYERS_HEIGHT_SHARE * play_area(tracer).player_height


class _Shapes:
    def __init__(self, scene: Scene) -> None:
        self._meshes = scene.meshes
        self._starts = np.cumsum([0, *(len(mesh.triangles) for mesh in self._meshes)])
        self._matrices = np.concatenate(
            [*(c.matrices for c in scene.instanced), np.eye(4)[None, :3]]
        )
        self._free = np.array([not material.as_written for material in scene.materials])
        glowing = np.array([any(material.emission) for material in scene.materials])
        self.glows = glowing[np.concatenate([mesh.triangle_materials for mesh in self._meshes])]
        self._trees: dict[int, Any] = {}

    def around(
        self, lamp: np.ndarray, radius: float, triangles: np.ndarray, instances: np.ndarray
    ) -> np.ndarray:
        """The faces that were hit, if they are small, and those like them that the rays missed."""
        from scipy.spatial import KDTree

        found = []
        for instance in np.unique(instances):
            rows, matrix = triangles[instances == instance], self._matrices[instance]
            index = int(np.searchsorted(self._starts, rows[0], side="right")) - 1
            mesh, first = self._meshes[index], self._starts[index]
            if index not in self._trees:
                self._trees[index] = KDTree(
                    mesh.vertices[mesh.triangles[:, 0]], balanced_tree=False
                )
            inverse, limit = np.linalg.inv(matrix[:, :3]), _CORNER_REACH * radius
            centre = inverse @ (lamp - matrix[:, 3])
            near = np.array(
                self._trees[index].query_ball_point(centre, limit * np.linalg.norm(inverse, 2)), int
            )
            corners = (mesh.vertices[mesh.triangles[near]] - centre) @ matrix[:, :3].T
            near = near[np.linalg.norm(corners, axis=2).max(axis=1) <= limit]
            paints = mesh.triangle_materials[near]
            met = mesh.triangle_materials[np.intersect1d(near, rows - first)]
            found.append(first + near[np.isin(paints, met) & self._free[paints]])
        return np.concatenate(found)
