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
from lightkiln.trace import enclosure, integrator, rays
from lightkiln.trace.bounce_cache import build_cache
from lightkiln.trace.cache_cells import NO_CACHE, BounceCache
from lightkiln.trace.guide_learning import with_guides
from lightkiln.trace.guiding import BINS
from lightkiln.trace.packing import detail_centre, pack_geometry, pack_lights
from lightkiln.trace.surface import FARTHEST
from lightkiln.trace.tables import FACE_EMITTER, FEW_LAMPS, RELATIVE_OFFSET

_RAYS_A_TASK = 1 << 14
GUIDE_RAYS = 4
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
    """A row of the triangles of `Scene.meshes`, end to end."""
    instance: np.ndarray
    """A row of the matrices of `Scene.instanced`, end to end; -1 on the scene's own triangles."""
    corner_shares: np.ndarray
    """Of the triangle's second and third corners."""

    @property
    def found(self) -> np.ndarray:
        return self.distance < np.inf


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
        two_sided = np.array([material.double_sided for material in scene.materials])
        self.materials = np.concatenate([mesh.triangle_materials for mesh in scene.meshes])
        self.two_sided = two_sided[self.materials]
        """Both are for each `Hits.triangle`."""

    @property
    def has_light(self) -> bool:
        lights = self._lights
        glows = self._geometry.faces[:, FACE_EMITTER].any()
        return bool(glows or lights.sky.any() or lights.punctual[:, :3].any())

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
            instance=np.zeros(count, np.int32),
            corner_shares=np.zeros((count, 2), np.float32),
        )
        arrays = (*inputs, *vars(hits).values())
        run_in_threads(
            lambda rows: rays.first_hits(self._geometry, *(array[rows] for array in arrays)),
            count,
            _RAYS_A_TASK,
        )
        np.add(hits.position, self._centre, out=hits.position)
        return hits

    def undrawn(self, hits: Hits) -> np.ndarray:
        """Which hits are on the back of a one-sided face, which an engine culls."""
        return hits.backface & ~self.two_sided[hits.triangle]

    def transmittance(
        self, origins: np.ndarray, directions: np.ndarray, distances: np.ndarray | float = np.inf
    ) -> np.ndarray:
        """Of the light of a directional, point or spot light."""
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

    def reaches_light(self, positions: np.ndarray, bounces: int) -> np.ndarray:
        """Whether a ray from each point gets outside, or in sight of a lamp, in so many bounces."""
        origins, found = _rows(positions) - self._centre, np.zeros(len(positions), bool)
        run_in_threads(
            lambda rows: enclosure.find_light(
                self._geometry, self._lights, origins[rows], bounces, rows.start, found[rows]
            ),
            len(origins),
            max(1, 16 * _RAYS_A_TASK // bounces),
        )
        return found

    def sky_radiance(self, directions: np.ndarray) -> np.ndarray:
        directions = _rows(unit(directions))
        result = np.empty_like(directions)
        rays.sky_radiances(self._lights, directions, result)
        return result

    def direct_irradiance(self, positions: np.ndarray, normals: np.ndarray) -> np.ndarray:
        """Shadowed irradiance from directional, point and spot lights alone.

        Where there are many, a few are drawn for each point, and the result has some noise.
        """
        values = np.zeros((len(positions), 3, 1))
        self._add_punctual(*self._points(positions, normals), True, values, (FEW_LAMPS, 0, 0))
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
        cache: BounceCache = NO_CACHE,
    ) -> Estimate:
        """A point's noise depends on `seed` and its index alone; the first is `first_index`."""
        estimate = self._gather(
            positions, normals, 1, spp, bounces, direct, seed, first_index, cache
        )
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
        cache: BounceCache = NO_CACHE,
    ) -> Estimate:
        """Values are [N, 3, coefficients], for 4 or 9 coefficients."""
        if coefficients not in (4, 9):
            raise ValueError(f"SH has 4 or 9 coefficients, not {coefficients}")
        return self._gather(
            positions, None, coefficients, spp, bounces, direct, seed, first_index, cache
        )

    def bounce_cache(
        self, positions: np.ndarray, normals: np.ndarray | None, *, bounces: int, seed: int
    ) -> BounceCache:
        """From a few paths at each point; for paths of as many `bounces`, from points like them."""
        origins, axes = self._points(positions, normals)
        starts = origins + self.epsilon * axes * (normals is not None), axes, normals is not None
        cache = build_cache(self._geometry, self._lights, starts, bounces, seed)
        if not len(cache.keys):
            return cache
        shape = len(origins), GUIDE_RAYS
        record = np.empty(shape, np.int16), np.empty(shape, np.float32)
        self._gather(positions, normals, 1, GUIDE_RAYS, bounces, False, ~seed, 0, cache, record)
        return with_guides(cache, origins, *record)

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
        cache: BounceCache,
        record: tuple[np.ndarray, np.ndarray] | None = None,
    ) -> Estimate:
        on_surface = normals is not None
        origins, axes = self._points(positions, normals)
        values, variance = np.zeros((len(origins), 3, terms)), np.zeros(len(origins))

        bins, light = record or (
            np.empty((len(origins), 0), kind) for kind in (np.int16, np.float32)
        )

        def work(rows: slice) -> None:
            numbers = (int(spp), int(bounces), int(seed), int(first_index) + rows.start)
            integrator.gather(
                *(self._geometry, self._lights, cache, origins[rows], axes[rows], on_surface),
                *(
                    *numbers,
                    values[rows],
                    variance[rows],
                    bins[rows],
                    light[rows],
                    np.zeros(BINS + 1),
                ),
            )

        run_in_threads(work, len(origins), max(1, _RAYS_A_TASK // spp))
        if direct:
            self._add_punctual(origins, axes, on_surface, values, (spp, seed, first_index))
        return Estimate(values, variance)

    def _add_punctual(
        self,
        origins: np.ndarray,
        axes: np.ndarray,
        on_surface: bool,
        values: np.ndarray,
        draws: tuple[int, int, int],
    ) -> None:
        rays_a_point, seed, first_index = map(int, draws)

        def work(rows: slice) -> None:
            numbers = max(rays_a_point, FEW_LAMPS), seed, first_index + rows.start
            points = origins[rows], axes[rows], on_surface
            integrator.gather_punctual(
                self._geometry, self._lights, *points, *numbers, values[rows]
            )

        run_in_threads(work, len(origins), _RAYS_A_TASK // FEW_LAMPS)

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
