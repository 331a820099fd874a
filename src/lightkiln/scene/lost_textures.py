"""Textures that a scene names and that are not there."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.maths.box import vector
from lightkiln.progress import warn
from lightkiln.scene.meshes import Mesh
from lightkiln.scene.model import DEFAULT_GREY, Material


def without_textures(material: Material, names: Sequence[str], base: bool, glow: bool) -> Material:
    """A factor beside a texture is usually white, which would reflect or glow far too much."""
    colour = np.minimum(material.base_colour, DEFAULT_GREY) if base else material.base_colour
    emission = (0.0, 0.0, 0.0) if glow else material.emission
    return replace(
        material, base_colour=vector(colour), emission=emission, lost_textures=tuple(names)
    )


def check_textures(path: Path, meshes: Sequence[Mesh], carry_on: bool) -> None:
    materials = dict.fromkeys(part.material for mesh in meshes for part in mesh.parts)
    names = list(dict.fromkeys(name for each in materials for name in each.lost_textures))
    if not names:
        return
    count = "its texture is" if len(names) == 1 else f"{len(names):,} of its textures are"
    listed = f"{count} missing: {', '.join(names)}"
    if not carry_on:
        raise LightkilnError(
            f"{path}: {listed} (looked in {path.parent}). To carry on with the materials' "
            "colours, give --missing-textures colour (scene.missing_textures)"
        )
    warn(
        f"{path}: {listed}. With --missing-textures colour (scene.missing_textures), their "
        "materials keep their plain colours, and do not glow"
    )
