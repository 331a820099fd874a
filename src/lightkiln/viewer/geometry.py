"""A scene's triangles as vertex buffers, in chunks that the page can skip when out of view."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lightkiln.maths.box import Box
from lightkiln.maths.vectors import unit
from lightkiln.scene.model import Scene
from lightkiln.viewer.blobs import Blobs

_CHUNK_TRIANGLES = 8192


def pack_meshes(scene: Scene, centre: np.ndarray, blobs: Blobs) -> list[dict[str, Any]]:
    """Positions are measured from `centre`, so that float32 holds a level far from the origin."""
    paints = np.concatenate([mesh.triangle_materials for mesh in scene.meshes])
    casts = np.array([material.casts_shadow for material in scene.materials])[paints]
    if scene.shadowless is not None:
        casts[scene.shadowless] = False
    ends = np.cumsum([len(mesh.triangles) for mesh in scene.meshes])
    placements = [np.eye(4)[None, :3], *(copies.matrices for copies in scene.instanced)]
    return [
        _pack_mesh(mesh, matrices, own_casts, centre, blobs)
        for mesh, matrices, own_casts in zip(
            scene.meshes, placements, np.split(casts, ends[:-1]), strict=True
        )
    ]


def _pack_mesh(
    mesh: Scene, matrices: np.ndarray, casts: np.ndarray, centre: np.ndarray, blobs: Blobs
) -> dict[str, Any]:
    middle = np.median(mesh.vertices, axis=0)
    vertices, matrices = mesh.vertices - middle, matrices.copy()
    matrices[..., 3] += matrices[..., :3] @ middle - centre

    places, kinds = vertices[mesh.triangles[:, 0]], 2 * mesh.triangle_materials + casts
    order = np.argsort(kinds, kind="stable")
    alike = np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1)
    groups = [group for rows in alike for group in _split(rows, places)]
    chunks, first = [], 0
    for rows in groups:
        lows, highs = Box.around(vertices[mesh.triangles[rows].ravel()]).placed(matrices)
        chunks.append(
            {
                "material": int(mesh.triangle_materials[rows[0]]),
                "castsShadow": bool(casts[rows[0]]),
                "first": first,
                "count": 3 * len(rows),
                "box": {"low": lows.min(axis=0).tolist(), "high": highs.max(axis=0).tolist()},
            }
        )
        first += 3 * len(rows)

    normals = mesh.vertex_normals
    if normals is not None:
        normals = np.pad(np.rint(unit(normals) * 32767), ((0, 0), (0, 1)))
    attributes = {
        "position": (vertices, "<f4"),
        "normal": (normals, "<i2"),
        "colour": (mesh.vertex_colours, "<f4"),
        "baseUv": (mesh.base_uvs, "<f4"),
        "emissionUv": (mesh.base_uvs if mesh.emission_uvs is None else mesh.emission_uvs, "<f4"),
        "normalUv": (mesh.normal_uvs, "<f4"),
    }
    indices = mesh.triangles[np.concatenate(groups)].ravel()
    return {
        "attributes": {
            name: blobs.add_rows(values, dtype)
            for name, (values, dtype) in attributes.items()
            if values is not None
        },
        "indexSteps": blobs.add_rows(np.diff(indices, prepend=0), "<i4"),
        "matrices": blobs.add_rows(matrices, "<f4"),
        "copies": len(matrices),
        "chunks": chunks,
    }


def _split(rows: np.ndarray, places: np.ndarray) -> Iterator[np.ndarray]:
    """Halves along the longest side until small. Rows keep their order, which compresses well."""
    if len(rows) <= _CHUNK_TRIANGLES:
        yield rows
        return
    along = places[rows, np.ptp(places[rows], axis=0).argmax()]
    for half in np.array_split(np.argsort(along, kind="stable"), 2):
        yield from _split(rows[np.sort(half)], places)
