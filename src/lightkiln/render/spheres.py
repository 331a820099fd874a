"""Grey test spheres in the air. Like moving objects, they take light and change none."""

import numpy as np

from lightkiln.level.play_area import play_area
from lightkiln.maths.box import Vector, vector
from lightkiln.maths.vectors import dot, fibonacci_sphere, unit
from lightkiln.scene.model import Camera
from lightkiln.trace.tracer import Hits, Tracer

Sphere = tuple[Vector, float]

_ALBEDO = 0.8
# In players' heights.
_RADIUS, _NEAREST, _FARTHEST = 0.14, 1.2, 6.0
_TRIES = 64


def place_spheres(tracer: Tracer, camera: Camera, count: int) -> tuple[Sphere, ...]:
    """Up to `count`, spread across the picture at mixed depths, each clear of every wall."""
    if not count:
        return ()
    rng, size, spheres = np.random.default_rng(0), play_area(tracer).player_height, []
    half = np.tan(camera.vertical_fov / 2)
    for slot in range(count):
        across = 1.2 * half * (2 * (slot + rng.uniform(0.25, 0.75, (_TRIES, 1))) / count - 1)
        up = half * rng.uniform(-0.4, 0.2, (_TRIES, 1))
        ways = unit(np.add(camera.forward, across * camera.right + up * camera.up))
        hits = tracer.intersect(np.array(camera.position), ways)
        room = np.minimum(hits.distance, _FARTHEST * size)
        depths = room * rng.uniform(0.4, 0.9, _TRIES)
        radii = _RADIUS * np.minimum(size, depths / _NEAREST)
        centres, looks = camera.position + ways * depths[:, None], fibonacci_sphere(64)
        walls = tracer.intersect(centres[:, None], looks).distance.reshape(_TRIES, -1).min(axis=1)
        if len(clear := np.flatnonzero(walls > 1.6 * radii)):
            spheres.append((vector(centres[clear[0]]), float(radii[clear[0]])))
    return tuple(spheres)


def add_spheres(
    spheres: tuple[Sphere, ...], origins: np.ndarray, directions: np.ndarray, hits: Hits
) -> None:
    """Overwrite the hits that a sphere hides."""
    for centre, radius in spheres:
        offsets = centre - origins
        middle = dot(offsets, directions)
        inside = radius**2 + middle**2 - dot(offsets, offsets)
        distance = middle - np.sqrt(np.maximum(inside, 0))
        rows = (inside > 0) & (distance > 0) & (distance < hits.distance)
        hits.distance[rows] = distance[rows]
        hits.position[rows] = origins[rows] + directions[rows] * distance[rows, None]
        hits.normal[rows] = (hits.position[rows] - centre) / radius
        hits.albedo[rows], hits.emission[rows], hits.triangle[rows] = _ALBEDO, 0, -1
