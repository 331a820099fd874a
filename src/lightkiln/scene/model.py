"""A scene as the tracer wants it: world-space triangles, materials, lights and cameras."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np

from lightkiln.maths.box import Box, Vector
from lightkiln.maths.colour import srgb_to_linear

Wrap = Literal["repeat", "clamp", "mirror"]

DEFAULT_GREY = (0.8, 0.8, 0.8)


@dataclass(frozen=True, eq=False)
class Texture:
    pixels: np.ndarray
    """uint8 [height, width, 4]: sRGB colour and linear alpha. UV (0, 0) is the first pixel."""
    wrap_u: Wrap = "repeat"
    wrap_v: Wrap = "repeat"

    def mean(self) -> np.ndarray:
        """Linear RGBA."""
        channels = self.pixels.reshape(-1, 4).T
        shares = np.array([np.bincount(c, minlength=256) for c in channels]) / channels.shape[1]
        levels = np.arange(256) / 255
        return np.append(shares[:3] @ srgb_to_linear(levels), shares[3] @ levels)


@dataclass(frozen=True, eq=False)
class NormalMap:
    """Still encoded, since only pictures need it."""

    data: bytes
    label: str
    wraps: tuple[Wrap, Wrap] = ("repeat", "repeat")


@dataclass(frozen=True)
class Material:
    name: str = ""
    base_colour: Vector = (1.0, 1.0, 1.0)
    base_texture: Texture | None = None
    emission: Vector = (0.0, 0.0, 0.0)
    emission_texture: Texture | None = None
    double_sided: bool = False
    """Emits from the back too. Every surface reflects on both sides."""
    alpha: float = 1.0
    """Multiplied by the base texture's and the vertex colour's alpha."""
    alpha_mode: Literal["opaque", "mask", "blend"] = "opaque"
    alpha_cutoff: float = 0.5
    transmission: float = 0.0
    """The share of light that goes straight through, tinted by the base colour, as in glass."""
    diffuse_transmission: float = 0.0
    """The share of the rest that is scattered out of the far side, as in a leaf or a curtain."""
    diffuse_transmission_colour: Vector = (1.0, 1.0, 1.0)
    casts_shadow: bool = True
    """From directional, point and spot lights. It bounces light and hides the sky either way."""
    as_written: bool = False
    """The user asked for its mesh by name, so it casts a shadow even if it shuts in a lamp."""
    unlit: bool = False
    normal_map: NormalMap | None = None
    normal_scale: float = 1.0
    lost_textures: tuple[str, ...] = ()


NO_MATERIAL = Material("default", DEFAULT_GREY)


@dataclass(frozen=True)
class Light:
    kind: Literal["directional", "point", "spot"]
    intensity: Vector
    position: Vector = (0.0, 0.0, 0.0)
    direction: Vector = (0.0, -1.0, 0.0)
    """The unit direction in which light travels."""
    cos_inner: float = 1.0
    cos_outer: float = 0.5**0.5
    range: float = 0.0
    """Where the light has faded to nothing; 0 is unlimited."""


@dataclass(frozen=True)
class Camera:
    name: str
    position: Vector
    forward: Vector
    up: Vector
    right: Vector
    """Stored, not derived, so that a mirrored scene gives the same picture."""
    vertical_fov: float = 1.0
    """Radians."""
    aspect: float | None = None
    orthographic_height: float | None = None


@dataclass(frozen=True, eq=False)
class Instances:
    """Copies of a mesh that is stored once."""

    mesh: "Scene"
    """In its own space, with the materials of the scene that holds it."""
    matrices: np.ndarray
    """[copies, 3, 4], to world space; each has an inverse."""


@dataclass(frozen=True, eq=False)
class Scene:
    vertices: np.ndarray
    """float64 [V, 3], so that geometry far from the origin keeps its shape."""
    triangles: np.ndarray
    """int32 [T, 3], none degenerate; cross(b - a, c - a) points to the front."""
    triangle_materials: np.ndarray
    """int32 [T] indices into `materials`."""
    materials: tuple[Material, ...]
    base_uvs: np.ndarray | None = None
    """float32 [V, 2], with any texture transform applied."""
    emission_uvs: np.ndarray | None = None
    vertex_colours: np.ndarray | None = None
    """float32 [V, 4] linear RGBA, multiplying the base colour and alpha."""
    lights: tuple[Light, ...] = ()
    cameras: tuple[Camera, ...] = ()
    path: Path | None = None
    vertex_normals: np.ndarray | None = None
    """float32 [V, 3], zero where the file has none. Only pictures use them."""
    normal_uvs: np.ndarray | None = None
    instanced: tuple[Instances, ...] = ()
    shadowless: np.ndarray | None = None
    """Rows of `meshes`' triangles, end to end, that cast no shadow whatever their material."""
    left_out: tuple[str, ...] = ()
    """Names of the file's meshes that are not here."""
    player_height: float | None = None
    """If the user gave it."""

    @property
    def meshes(self) -> list["Scene"]:
        """Every stored mesh: the scene's own triangles, then each instanced one."""
        return [self, *(copies.mesh for copies in self.instanced)]

    @property
    def triangle_count(self) -> int:
        """With every instance counted."""
        repeated = (len(c.mesh.triangles) * len(c.matrices) for c in self.instanced)
        return len(self.triangles) + sum(repeated)

    @cached_property
    def box(self) -> Box:
        corners = (ends for c in self.instanced for ends in c.mesh.box.placed(c.matrices))
        own = Box.around(self.vertices)
        return Box.around(np.vstack([own.minimum, own.maximum, *corners]))
