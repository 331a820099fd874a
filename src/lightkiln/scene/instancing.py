"""Deciding which repeated meshes are copied into the scene, and which stay instances."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from lightkiln.scene.limits import MAX_INSTANCES, MAX_TRIANGLES, MAX_VERTICES, check_limit
from lightkiln.scene.meshes import Mesh, Part

# Rays cross copies faster than instances, so this many extra triangles are worth their memory.
COPIED_TRIANGLES = 100_000
# Only a copy can be sampled as a light.
_COPIED_EMITTERS = 2_000_000
# An instance takes about as much memory as this many triangles.
_TRIANGLES_AN_INSTANCE = 2
_FLATTEST = 1e-9

Repeated = tuple[list[Part], np.ndarray]


def arrange(path: Path, meshes: Sequence[Mesh]) -> tuple[list[Part], list[Repeated]]:
    """Parts in world space; and parts in their own space, with the matrices of their copies."""
    places = defaultdict(list)
    for mesh in meshes:
        places[mesh.parts, mesh.casts_shadow, mesh.as_written].append(mesh.matrices)
    groups: list[Repeated] = []
    for (parts, casts_shadow, as_written), stacks in places.items():
        shaded = [_treated(part, casts_shadow, as_written) for part in parts]
        matrices = np.concatenate(stacks)
        for glows in (False, True):
            if alike := [part for part in shaded if any(part.material.emission) == glows]:
                groups.append((alike, matrices))

    copied = _worth_copying(groups)
    loose: list[Repeated] = []
    repeated: list[Repeated] = []
    for index, (alike, matrices) in enumerate(groups):
        if index in copied:
            loose.append((alike, matrices))
            continue
        # A ray cannot be taken into the space of a copy that is squashed flat.
        linear = matrices[:, :3, :3]
        solid = np.abs(np.linalg.det(linear)) > _FLATTEST * np.abs(linear).max(axis=(1, 2)) ** 3
        flat = ~solid & linear.any(axis=(1, 2))
        if not loose and not flat.any():
            first = solid.argmax()
            flat[first], solid[first] = True, False
        loose.append((alike, matrices[flat]))
        if solid.any():
            repeated.append((alike, matrices[solid]))

    for limit, things in ((MAX_TRIANGLES, "triangles"), (MAX_VERTICES, "vertices")):
        count = sum(len(getattr(p, things)) * len(m) for alike, m in loose for p in alike)
        check_limit(path, count, limit, things)
    check_limit(path, sum(len(matrices) for _, matrices in repeated), MAX_INSTANCES, "instances")
    return [part.placed(m) for alike, m in loose for part in alike if len(m)], repeated


def _worth_copying(groups: Sequence[Repeated]) -> set[int]:
    sizes = [sum(len(part.triangles) for part in parts) for parts, _ in groups]
    extra = [size * (len(matrices) - 1) for size, (_, matrices) in zip(sizes, groups, strict=True)]
    room, copied = {False: COPIED_TRIANGLES, True: _COPIED_EMITTERS}, set()
    for index in np.argsort(extra, kind="stable").tolist():
        glows = any(groups[index][0][0].material.emission)
        if extra[index] <= room[glows]:
            room[glows] -= extra[index]
            copied.add(index)
        elif sizes[index] <= _TRIANGLES_AN_INSTANCE:
            copied.add(index)
    return copied


def _treated(part: Part, casts_shadow: bool, as_written: bool) -> Part:
    casts_shadow = casts_shadow and part.material.casts_shadow
    material = replace(part.material, casts_shadow=casts_shadow, as_written=as_written)
    return replace(part, material=material)
