"""What a camera sees: traced once, then shaded by any number of irradiance functions.

As in multisampling, edges, textures and direct light take every ray of a pixel, while indirect
light is asked for once for each surface in the pixel.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lightkiln.maths.kernel import kernel
from lightkiln.maths.threads import run_in_threads
from lightkiln.render.shading import shading_normals
from lightkiln.render.spheres import Sphere, add_spheres
from lightkiln.scene.model import Camera
from lightkiln.trace.tracer import Tracer

Irradiance = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""Positions [N, 3] and unit normals [N, 3] to irradiance [N, 3]."""

DEFAULT_ASPECT = 16 / 9
SAME_SURFACE_COSINE = 0.97
_RAYS_A_BAND = 1 << 18
_POINTS_A_TASK = 1 << 14
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False)
class View:
    """Pictures are linear radiance, float32 [height, width, 3]. Points are in pixel order."""

    camera: Camera
    emitted: np.ndarray
    """The picture of the sky and of glowing surfaces."""
    direct: np.ndarray
    """The picture of light reflected straight from directional, point and spot lights."""
    pixels: np.ndarray
    """Each point's pixel, as row × width + column."""
    positions: np.ndarray
    normals: np.ndarray
    """As an engine would shade with."""
    coverage: np.ndarray
    """The share of its pixel that each point stands for."""
    albedo: np.ndarray
    face_normals: np.ndarray

    @property
    def size(self) -> tuple[int, int]:
        """Width and height."""
        return self.emitted.shape[1], self.emitted.shape[0]

    @property
    def depth(self) -> np.ndarray:
        """Each point's distance along the camera's axis."""
        return (self.positions - self.camera.position) @ np.asarray(self.camera.forward)

    def shade(self, irradiance: Irradiance, *, includes_direct: bool = False) -> np.ndarray:
        """The whole picture. Direct light is added unless `irradiance` holds it already."""
        return self.compose(self.reflect(self.evaluate(irradiance)), includes_direct)

    def evaluate(self, irradiance: Irradiance) -> np.ndarray:
        """`irradiance` at every point. It is called on slices, from several threads."""
        values = np.empty((len(self.pixels), 3), np.float32)

        def work(rows: slice) -> None:
            values[rows] = irradiance(self.positions[rows], self.normals[rows])

        run_in_threads(work, len(values), _POINTS_A_TASK)
        return values

    def reflect(self, irradiance: np.ndarray) -> np.ndarray:
        """The picture of this irradiance [points, 3] alone, reflected by the surfaces."""
        return self.paint(irradiance * self.albedo / np.float32(np.pi))

    def compose(self, reflected: np.ndarray, includes_direct: bool = False) -> np.ndarray:
        return self.emitted + reflected + (0 if includes_direct else self.direct)

    def paint(self, colours: np.ndarray) -> np.ndarray:
        """The anti-aliased picture of a colour for each point, on black."""
        width, height = self.size
        channels = [np.bincount(self.pixels, c * self.coverage, width * height) for c in colours.T]
        return np.stack(channels, axis=-1).astype(np.float32).reshape(height, width, 3)


def picture_height(camera: Camera, width: int) -> int:
    aspect = min(max(camera.aspect or DEFAULT_ASPECT, 0.25), 8.0)
    return max(1, round(width / aspect))


def pixel_size(camera: Camera, height: int) -> tuple[float, float]:
    """A pixel's width in the world is the first value, plus the second times its depth."""
    if camera.orthographic_height is not None:
        return camera.orthographic_height / height, 0.0
    return 0.0, 2 * math.tan(camera.vertical_fov / 2) / height


def camera_rays(
    camera: Camera, width: int, height: int, antialias: int = 1, rows: range | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Origins and unit directions [N, 3]: row by row from the top left, `antialias` a pixel."""
    offsets = _pixel_offsets(antialias)
    across = np.arange(width)[:, None] + (offsets[:, 0] + 0.5 - width / 2)
    down = np.array(rows or range(height))[:, None, None] + (offsets[:, 1] + 0.5 - height / 2)
    shifts = (across[..., None] * camera.right - down[..., None] * camera.up).reshape(-1, 3)
    fixed, growth = pixel_size(camera, height)
    directions = shifts * growth + camera.forward
    directions /= np.sqrt(np.einsum("ij,ij->i", directions, directions))[:, None]
    return shifts * fixed + camera.position, directions


def trace_view(
    tracer: Tracer,
    camera: Camera,
    width: int,
    height: int | None = None,
    antialias: int = 4,
    spheres: tuple[Sphere, ...] = (),
) -> View:
    height = height or picture_height(camera, width)
    step = max(1, _RAYS_A_BAND // (width * antialias))
    bands = [
        _trace_band(
            tracer, camera, width, height, antialias, range(height)[top : top + step], spheres
        )
        for top in range(0, height, step)
    ]
    return View(camera, *(np.concatenate(parts) for parts in zip(*bands, strict=True)))


def _trace_band(
    tracer: Tracer,
    camera: Camera,
    width: int,
    height: int,
    antialias: int,
    rows: range,
    spheres: tuple[Sphere, ...],
) -> tuple[np.ndarray, ...]:
    """The arrays of a `View`, for these rows."""
    origins, directions = camera_rays(camera, width, height, antialias, rows)
    hits = tracer.intersect(origins, directions)
    add_spheres(spheres, origins, directions, hits)
    shading = shading_normals(tracer.scene, hits)
    found, emitted = hits.found, hits.emission
    emitted[~found] = tracer.sky_radiance(directions[~found])
    direct = np.zeros_like(emitted)
    if tracer.scene.lights:
        direct[found] = tracer.direct_irradiance(hits.position[found], shading[found])
        direct *= hits.albedo / np.float32(np.pi)

    sums = np.zeros((len(found), 4), np.float32)
    geometry = (hits.distance, hits.position, hits.normal)
    _merge_rays(*geometry, hits.albedo, antialias, *pixel_size(camera, height), sums)
    kept = np.flatnonzero(sums[:, 3])
    albedo, count = sums[kept, :3], sums[kept, 3]

    def resolve(values: np.ndarray) -> np.ndarray:
        return np.einsum("rcsk->rck", values.reshape(len(rows), width, antialias, 3)) / antialias

    return (
        resolve(emitted),
        resolve(direct),
        rows.start * width + kept // antialias,
        hits.position[kept],
        shading[kept],
        count / antialias,
        albedo / count[:, None],
        hits.normal[kept],
    )


@kernel
def _merge_rays(
    distance: np.ndarray,
    position: np.ndarray,
    normal: np.ndarray,
    albedo: np.ndarray,
    antialias: int,
    fixed: float,
    growth: float,
    sums: np.ndarray,
) -> None:
    """Add each hit's albedo and a count to `sums` of its pixel's first ray on the same surface."""
    for ray in range(len(distance)):
        if not math.isfinite(distance[ray]):
            continue
        for first in range(ray - ray % antialias, ray + 1):
            if first == ray:
                break
            cosine = gap = 0.0
            for axis in range(3):
                cosine += normal[first, axis] * normal[ray, axis]
                gap += normal[first, axis] * (position[ray, axis] - position[first, axis])
            near = abs(gap) < 0.5 * (fixed + growth * distance[ray])
            if sums[first, 3] > 0 and cosine > SAME_SURFACE_COSINE and near:
                break
        for channel in range(3):
            sums[first, channel] += albedo[ray, channel]
        sums[first, 3] += 1


def _pixel_offsets(count: int) -> np.ndarray:
    """One offset in each row and column of the pixel, the most central first."""
    columns = np.arange(count)
    rows = np.argsort(np.argsort((columns * _GOLDEN + 0.5) % 1))
    offsets = (np.stack([columns, rows], axis=1) + 0.5) / count - 0.5
    return offsets[np.argsort(np.hypot(*offsets.T), kind="stable")]
