"""Choosing the meshes that an engine would draw, and saying what was left out."""

from __future__ import annotations

import fnmatch
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from lightkiln.errors import LightkilnError
from lightkiln.progress import note, warn
from lightkiln.scene.helpers import collision_hulls, is_editor_brush, lower_lods
from lightkiln.scene.meshes import Contents, Mesh, Part
from lightkiln.scene.sky_domes import Piece, sky_pieces

if TYPE_CHECKING:
    from lightkiln.settings.importing import ImportSettings

_NAMES_SHOWN = 6
_EXCLUDED, _SKY = "as scene.exclude asks", "as a stand-in for the sky"


def select(
    path: Path, contents: Contents, settings: ImportSettings
) -> tuple[list[Mesh], tuple[str, ...]]:
    """The meshes to bake, and the names of those that were left out."""
    meshes = [mesh for mesh in contents.meshes if mesh.parts and len(mesh.matrices)]
    excluded, included, shadowless = (
        _matching(path, meshes, name, getattr(settings, name))
        for name in ("exclude", "include", "no_shadow")
    )
    reasons = dict.fromkeys(excluded - included, _EXCLUDED)
    has_sky = not settings.lacks_sky
    has_sun = any(light.kind == "directional" for light in contents.lights)
    for piece, reason in _not_drawn(path, _without(meshes, reasons), has_sun, included):
        if piece in included:
            continue
        if reason == _SKY and any(piece[1].material.emission) and not has_sky:
            # Its glow is the only sky that there is.
            shadowless.add(piece)
            note(
                f"{path}: {piece[0].label!r} is treated as the sky: it glows, and lets the sun "
                "through"
            )
        else:
            reasons[piece] = reason

    kept = []
    for mesh in meshes:
        alike = defaultdict(list)
        for part in mesh.parts:
            if (mesh, part) not in reasons:
                alike[(mesh, part) not in shadowless, (mesh, part) in included].append(part)
        kept += [Mesh(mesh.names, tuple(alike[how]), mesh.matrices, *how) for how in alike]
    if meshes and not kept:
        raise LightkilnError(f"{path}: every mesh is left out; check --exclude (scene.exclude)")
    return kept, _report(path, meshes, reasons, has_sky)


def some_names(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - _NAMES_SHOWN:,} more" if len(distinct) > _NAMES_SHOWN else ""
    return ", ".join(repr(name[:80]) for name in distinct[:_NAMES_SHOWN]) + more


def _matching(path: Path, meshes: Sequence[Mesh], setting: str, patterns: list[str]) -> set[Piece]:
    found: set[Piece] = set()
    for pattern in patterns:
        # Brackets are common in names, so only * and ? are special.
        matches = re.compile(fnmatch.translate(pattern.replace("[", "[[]")), re.I).match
        pieces = {
            (mesh, part)
            for mesh in meshes
            for part in mesh.parts
            if any(map(matches, (*mesh.names, part.material.name)))
        }
        if not pieces:
            names = some_names(mesh.label for mesh in meshes)
            warn(f"{path}: scene.{setting} {pattern!r} matches nothing; its meshes are {names}")
        found |= pieces
    return found


def _without(meshes: Sequence[Mesh], gone: dict[Piece, str]) -> list[Mesh]:
    return [mesh for mesh in meshes if any((mesh, part) not in gone for part in mesh.parts)]


def _not_drawn(
    path: Path, meshes: Sequence[Mesh], has_sun: bool, included: set[Piece]
) -> list[tuple[Piece, str]]:
    hulls, lone = collision_hulls(meshes)
    if lone := [mesh for mesh in lone if (mesh, mesh.parts[0]) not in included]:
        warn(
            f"{path}: kept {some_names(mesh.label for mesh in lone)}, named like a collision mesh "
            "but with no visible mesh in the same place. If the game does not draw it, name it in "
            "--exclude (scene.exclude); if it does, name it in --include (scene.include) to end "
            "this warning"
        )
    lower = lower_lods([mesh for mesh in meshes if mesh not in hulls])
    sky = sky_pieces([mesh for mesh in meshes if mesh not in hulls and mesh not in lower], has_sun)

    def reason(mesh: Mesh, part: Part) -> str:
        if mesh in hulls or is_editor_brush(part.material.name):
            return "as collision geometry"
        if mesh in lower:
            return "as a lower level of detail"
        return _SKY if (mesh, part) in sky else ""

    return [((m, part), why) for m in meshes for part in m.parts if (why := reason(m, part))]


def _report(
    path: Path, meshes: Sequence[Mesh], reasons: dict[Piece, str], has_sky: bool
) -> tuple[str, ...]:
    labels = defaultdict(list)
    for mesh in meshes if reasons else ():
        whole = all((mesh, part) in reasons for part in mesh.parts)
        for part in mesh.parts:
            if reason := reasons.get((mesh, part)):
                labels[reason].append(mesh.label if whole else part.material.name)
    for reason, names in labels.items():
        remedy = (
            "" if reason == _EXCLUDED else "; to keep a mesh, name it in --include (scene.include)"
        )
        note(f"{path}: left out {some_names(names)}, {reason}{remedy}")
    if _SKY in labels and not has_sky:
        warn(
            f"{path}: its sky mesh was left out, and no sky takes its place; give --sky or "
            "--envmap (scene.sky, scene.envmap)"
        )
    return tuple(dict.fromkeys(name for names in labels.values() for name in names))
