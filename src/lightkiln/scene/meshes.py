"""What a reader finds in a file: named meshes, before any is left out or joined to the rest."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lightkiln.maths.box import Box
from lightkiln.maths.vectors import unit
from lightkiln.scene.model import Camera, Light, Material

ONE_COPY = np.eye(4)[None]


@dataclass(frozen=True, eq=False)
class Part:
    """Triangles of one material, with the arrays of `Scene`."""

    vertices: np.ndarray
    triangles: np.ndarray
    material: Material
    base_uvs: np.ndarray | None = None
    emission_uvs: np.ndarray | None = None
    colours: np.ndarray | None = None
    normals: np.ndarray | None = None
    normal_uvs: np.ndarray | None = None

    @cached_property
    def box(self) -> Box:
        return Box.around(self.vertices)

    def compacted(self) -> "Part":
        """Without the vertices that no triangle uses."""
        used = np.zeros(len(self.vertices), bool)
        used[self.triangles] = True
        if used.all():
            return self
        extras = (self.base_uvs, self.emission_uvs, self.colours, self.normals, self.normal_uvs)
        kept = (None if values is None else values[used] for values in extras)
        return Part(
            self.vertices[used], (np.cumsum(used) - 1)[self.triangles], self.material, *kept
        )

    def placed(self, matrices: np.ndarray) -> "Part":
        """A copy for each matrix. A mirrored copy keeps its front outward."""
        if len(matrices) == 1 and np.array_equal(matrices, ONE_COPY):
            return self
        linear, count = matrices[:, :3, :3], len(matrices)
        vertices = self.vertices @ linear.transpose(0, 2, 1) + matrices[:, None, :3, 3]
        triangles = self.triangles + len(self.vertices) * np.arange(count)[:, None, None]
        mirrored = np.linalg.det(linear) < 0
        triangles[mirrored] = triangles[mirrored][..., (0, 2, 1)]

        def copied(values: np.ndarray | None) -> np.ndarray | None:
            return None if values is None else np.tile(values, (count, 1))

        normals = None
        if self.normals is not None:
            # Cofactors turn normals as the inverse would, and a flattened copy has them too.
            cofactors = np.cross(np.roll(linear, -1, axis=1), np.roll(linear, -2, axis=1))
            signs = np.where(mirrored, -1, 1)[:, None, None]
            normals = unit(self.normals @ (cofactors * signs).transpose(0, 2, 1)).reshape(-1, 3)
        return replace(
            self,
            vertices=vertices.reshape(-1, 3),
            triangles=triangles.reshape(-1, 3),
            base_uvs=copied(self.base_uvs),
            emission_uvs=copied(self.emission_uvs),
            colours=copied(self.colours),
            normals=normals,
            normal_uvs=copied(self.normal_uvs),
        )


@dataclass(frozen=True, eq=False)
class Mesh:
    """One object of the file. Objects that show the same shape share their parts."""

    names: tuple[str, ...]
    """Its own names first, then those of its parents."""
    parts: tuple[Part, ...]
    matrices: np.ndarray
    """[copies, 4, 4], to world space."""
    casts_shadow: bool = True
    as_written: bool = False

    @property
    def label(self) -> str:
        return next(iter(self.names), self.parts[0].material.name)

    @cached_property
    def box(self) -> Box:
        corners = np.vstack([(part.box.minimum, part.box.maximum) for part in self.parts])
        return Box.around(np.vstack(Box.around(corners).placed(self.matrices)))


@dataclass(frozen=True, eq=False)
class Contents:
    meshes: list[Mesh]
    lights: tuple[Light, ...] = ()
    cameras: tuple[Camera, ...] = ()
    generator: str = ""
    """The program that wrote the file, if it says."""
