"""A scene as the tracer wants it: world-space triangles, materials, lights and cameras."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np

from lightkiln.maths.box import Box, Vector

Wrap = Literal["repeat", "clamp", "mirror"]


@dataclass(frozen=True, eq=False)
class Texture:
    pixels: np.ndarray
    """uint8 [height, width, 4]: sRGB colour and linear alpha. UV (0, 0) is the first pixel."""
    wrap_u: Wrap = "repeat"
    wrap_v: Wrap = "repeat"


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

    @cached_property
    def box(self) -> Box:
        return Box.around(self.vertices)
