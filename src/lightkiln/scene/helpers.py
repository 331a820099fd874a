"""Meshes that a game keeps but does not draw: lower LODs, collision hulls and editors' brushes.

A brush is known by its material's name. For the others a name is not enough: the mesh that they
stand in for must be there too.
"""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from lightkiln.scene.meshes import Mesh

# What Blender, Unity and Godot add to the name of a copy.
_COPY = r"(?:\.\d+| ?\(\d+\))*"
_LOD = re.compile(rf"(?:(.*?)[\s_.-]+|(.*?)(?-i:(?=LOD))|)lod[\s_-]?(\d{{1,2}}){_COPY}", re.I)
_HULLS = (
    re.compile(rf"(?:UCX|UBX|USP|UCP|MCDCX)_(.+?)(?:_\d+)?{_COPY}"),
    re.compile(
        r"(?:(.*?)[\s_$.-]*)(?:(?:conv)?colonly|occonly|navmesh|collider|collision(?:[\s_]?mesh)?)"
        rf"(?:_?\d+)?{_COPY}",
        re.I,
    ),
    re.compile(r"(?:collider|collision|(?-i:COL))[\s_-]+(.+)", re.I),
)
_BRUSH = re.compile(
    r"(?:.*/)?(?:common/|(?:tools/)?tools)"
    r"(?:(?:player|weap|npc|full|bot)?_?clip|trigger|hint|skip|areaportal)",
    re.I,
)
# The share of two boxes' union that both must hold, to be one object's.
_SAME_OBJECT, _SAME_SHAPE = 0.1, 0.4
_THINNEST = 0.05


def lower_lods(meshes: Sequence[Mesh]) -> set[Mesh]:
    """Each mesh that shares its place with a finer level of detail of the same name."""
    families = defaultdict(list)
    for mesh in meshes:
        if match := next(filter(None, map(_LOD.fullmatch, mesh.names)), None):
            families[_stem(match[1] or match[2] or "")].append((int(match[3]), mesh))
    if families:
        for mesh in meshes:
            if not any(map(_LOD.fullmatch, mesh.names)) and _stem(mesh.label) in families:
                families[_stem(mesh.label)].append((0, mesh))
    lower = set()
    for family in families.values():
        levels, corners = np.array([level for level, _ in family]), _corners([m for _, m in family])
        for (level, mesh), own in zip(family, corners, strict=True):
            if level and (_overlap(own, corners[levels < level]) > _SAME_OBJECT).any():
                lower.add(mesh)
    return lower


def collision_hulls(meshes: Sequence[Mesh]) -> tuple[set[Mesh], list[Mesh]]:
    """Hulls round a mesh that is drawn; and meshes that only have a hull's name."""
    named = {mesh: stem for mesh in meshes if (stem := _hull_stem(mesh)) is not None}
    if not named:
        return set(), []
    drawn = [mesh for mesh in meshes if mesh not in named]
    corners, by_stem = _corners(drawn), defaultdict(list)
    for row, mesh in enumerate(drawn):
        for name in mesh.names:
            by_stem[_stem(name)].append(row)
    hulls = set()
    for (mesh, stem), own in zip(named.items(), _corners(list(named)), strict=True):
        touches_namesake = stem and _overlap(own, corners[by_stem[stem]]).any()
        if touches_namesake or (_overlap(own, corners) > _SAME_SHAPE).any():
            hulls.add(mesh)
    return hulls, [mesh for mesh in named if mesh not in hulls]


def is_editor_brush(material_name: str) -> bool:
    """The invisible clip and trigger volumes of Quake and Source maps."""
    return bool(_BRUSH.fullmatch(material_name))


def _hull_stem(mesh: Mesh) -> str | None:
    matches = (pattern.fullmatch(name) for name in mesh.names for pattern in _HULLS)
    return next((_stem(match[1]) for match in matches if match), None)


def _stem(name: str) -> str:
    return re.sub(rf"(?i)(?:[\s_.-]*lod[\s_-]?0+)?{_COPY}$", "", name).casefold()


def _corners(meshes: Sequence[Mesh]) -> np.ndarray:
    """[N, 2, 3] boxes, with flat ones thickened so that they have a volume."""
    corners = np.array([(mesh.box.minimum, mesh.box.maximum) for mesh in meshes]).reshape(-1, 2, 3)
    extents = corners[:, 1] - corners[:, 0]
    padding = np.maximum(_THINNEST * extents.max(axis=1, keepdims=True) - extents, 0) / 2
    return corners + padding[:, None] * np.array([[-1], [1]])


def _overlap(own: np.ndarray, others: np.ndarray) -> np.ndarray:
    sides = np.minimum(own[1], others[:, 1]) - np.maximum(own[0], others[:, 0])
    shared = np.maximum(sides, 0).prod(axis=1)
    union = (own[1] - own[0]).prod() + (others[:, 1] - others[:, 0]).prod(axis=1) - shared
    return shared / np.maximum(union, 1e-300)
