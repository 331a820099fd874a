"""A scene ready for rays. Every call takes world-space arrays and uses every core."""

import copy
import hashlib
from dataclasses import dataclass, replace
from pathlib import Path
from types import EllipsisType

import numpy as np

from lightkiln.maths.threads import run_in_threads
from lightkiln.maths.vectors import unit
from lightkiln.scene.model import Light, Scene
from lightkiln.trace import integrator, rays
from lightkiln.trace.surface import FARTHEST
from lightkiln.trace.tables import RELATIVE_OFFSET, detail_centre, pack_geometry, pack_lights

_RAYS_A_TASK = 1 << 14
_UP = (0.0, 1.0, 0.0)
_FLOAT32_ROUNDING = 2.0**-23


@dataclass(frozen=True, eq=False)
class Hits:
    """The first surface along each ray. A miss has an infinite distance and a zero normal."""

    distance: np.ndarray
    position: np.ndarray
    normal: np.ndarray
    """The face's normal, turned toward the ray."""
    backface: np.ndarray
    albedo: np.ndarray
    emission: np.ndarray
    triangle: np.ndarray

    @property
    def found(self) -> np.ndarray:
        return self.triangle >= 0


@dataclass(frozen=True, eq=False)
class Estimate:
    values: np.ndarray
    variance: np.ndarray
    """Of the mean over the channels (of L0, for SH), as if the paths were independent."""


class Tracer:
    def __init__(self, scene: Scene, sky: np.ndarray | None = None) -> None:
        """`sky` is equirectangular radiance [height, width, 3]; one texel is a uniform sky."""
        self.scene = scene
        self.sky = sky
        self._centre = detail_centre(scene)
        self._geometry, self._bvh = pack_geometry(scene, self._centre)
        self._lights = pack_lights(scene.lights, sky, self._centre)
        self.epsilon = 2 * self._geometry.largest_offset
        """An offset along the normal that clears any surface of the scene."""

    @property
    def has_light(self) -> bool:
        lights = self._lights
        return bool(
            len(self._geometry.emitters) or lights.sky.any() or lights.punctual[:, :3].any()
        )

    def digest(self) -> str:
        """A hash of everything that results depend on: geometry, materials, light and code."""
        digest = hashlib.sha256(self._centre.tobytes())
        for table in (*self._geometry[1:], *self._lights):
            digest.update(repr(np.shape(table)).encode() + np.asarray(table).tobytes())
        for source in sorted(Path(__file__).parent.glob("*.py")):
            digest.update(source.read_bytes())
        return digest.hexdigest()

    def relit(
        self,
        *,
        lights: tuple[Light, ...] | EllipsisType = ...,
        sky: np.ndarray | EllipsisType | None = ...,
    ) -> "Tracer":
        """The same geometry and BVH, with whichever of the lights and sky are given replaced."""
        other = copy.copy(self)
        if not isinstance(lights, EllipsisType):
            other.scene = replace(self.scene, lights=tuple(lights))
        if not isinstance(sky, EllipsisType):
            other.sky = sky
        other._lights = pack_lights(other.scene.lights, other.sky, self._centre)
        return other

    def intersect(
        self, origins: np.ndarray, directions: np.ndarray, max_distance: np.ndarray | float = np.inf
    ) -> Hits:
        """Passes through cut-out texels and glass."""
        inputs = self._rays(origins, directions, max_distance)
        count = len(inputs[0])
        hits = Hits(
            distance=np.full(count, np.inf),
            position=np.zeros((count, 3)),
            normal=np.zeros((count, 3)),
            backface=np.zeros(count, bool),
            albedo=np.zeros((count, 3), np.float32),
            emission=np.zeros((count, 3), np.float32),
            triangle=np.zeros(count, np.int32),
        )
        arrays = (*inputs, *vars(hits).values())
        run_in_threads(
            lambda rows: rays.first_hits(self._geometry, *(array[rows] for array in arrays)),
            count,
            _RAYS_A_TASK,
        )
        np.add(hits.position, self._centre, out=hits.position)
        return hits

    def transmittance(
        self, origins: np.ndarray, directions: np.ndarray, distances: np.ndarray | float = np.inf
    ) -> np.ndarray:
        inputs = self._rays(origins, directions, distances)
        result = np.empty_like(inputs[0])
        run_in_threads(
            lambda rows: rays.transmittances(
                self._geometry, *(array[rows] for array in inputs), result[rows]
            ),
            len(result),
            _RAYS_A_TASK,
        )
        return result

    def sky_radiance(self, directions: np.ndarray) -> np.ndarray:
        directions = _rows(unit(directions))
        result = np.empty_like(directions)
        rays.sky_radiances(self._lights, directions, result)
        return result

    def direct_irradiance(self, positions: np.ndarray, normals: np.ndarray) -> np.ndarray:
        """Shadowed irradiance from directional, point and spot lights alone."""
        values = np.zeros((len(positions), 3, 1))
        self._add_punctual(*self._points(positions, normals), True, values)
        return values[..., 0]

    def irradiance(
        self,
        positions: np.ndarray,
        normals: np.ndarray,
        *,
        spp: int,
        bounces: int,
        direct: bool = False,
        seed: int = 0,
        first_index: int = 0,
    ) -> Estimate:
        """A point's noise depends on `seed` and its index alone; the first is `first_index`."""
        estimate = self._gather(positions, normals, 1, spp, bounces, direct, seed, first_index)
        return Estimate(estimate.values[..., 0], estimate.variance)

    def radiance_sh(
        self,
        positions: np.ndarray,
        *,
        spp: int,
        bounces: int,
        direct: bool = False,
        seed: int = 0,
        first_index: int = 0,
        coefficients: int = 4,
    ) -> Estimate:
        """Values are [N, 3, coefficients], for 4 or 9 coefficients."""
        if coefficients not in (4, 9):
            raise ValueError(f"SH has 4 or 9 coefficients, not {coefficients}")
        return self._gather(positions, None, coefficients, spp, bounces, direct, seed, first_index)

    def _gather(
        self,
        positions: np.ndarray,
        normals: np.ndarray | None,
        terms: int,
        spp: int,
        bounces: int,
        direct: bool,
        seed: int,
        first_index: int,
    ) -> Estimate:
        on_surface = normals is not None
        origins, axes = self._points(positions, normals)
        values, variance = np.zeros((len(origins), 3, terms)), np.zeros(len(origins))

        def work(rows: slice) -> None:
            numbers = (int(spp), int(bounces), int(seed), int(first_index) + rows.start)
            integrator.gather(
                *(self._geometry, self._lights, origins[rows], axes[rows], on_surface, *numbers),
                *(values[rows], variance[rows]),
            )

        run_in_threads(work, len(origins), max(1, _RAYS_A_TASK // spp))
        if direct:
            self._add_punctual(origins, axes, on_surface, values)
        return Estimate(values, variance)

    def _add_punctual(
        self, origins: np.ndarray, axes: np.ndarray, on_surface: bool, values: np.ndarray
    ) -> None:
        run_in_threads(
            lambda rows: integrator.gather_punctual(
                self._geometry, self._lights, origins[rows], axes[rows], on_surface, values[rows]
            ),
            len(origins),
            _RAYS_A_TASK,
        )

    def _points(
        self, positions: np.ndarray, normals: np.ndarray | None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Local positions, raised by what float32 storage may have cost them, and unit normals."""
        world = _rows(positions)
        local = world - self._centre
        if normals is None:
            return local, _rows(np.broadcast_to(_UP, local.shape))
        axes = _rows(unit(np.broadcast_to(np.asarray(normals, np.float64), local.shape)))
        rounding = _FLOAT32_ROUNDING * np.abs(world) + RELATIVE_OFFSET * np.abs(local)
        return local + axes * (rounding * np.abs(axes)).sum(axis=1, keepdims=True), axes

    def _rays(
        self, origins: np.ndarray, directions: np.ndarray, limits: np.ndarray | float
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        origins, directions = np.broadcast_arrays(origins - self._centre, unit(directions))
        origins, directions = _rows(origins), _rows(directions)
        limits = np.clip(np.broadcast_to(limits, len(origins)), 0.0, FARTHEST, dtype=np.float64)
        return origins, directions, limits


def _rows(vectors: np.ndarray) -> np.ndarray:
    """One array type for the kernels, so that each compiles once."""
    return np.array(vectors, np.float64, order="C").reshape(-1, 3)
