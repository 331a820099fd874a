"""One glTF primitive as triangles, in the pose that the file was saved in."""

import itertools
from collections.abc import Sequence

import numpy as np

from lightkiln.scene.gltf.accessors import read_floats, read_indices
from lightkiln.scene.gltf.compression import decode_draco
from lightkiln.scene.gltf.document import Document
from lightkiln.scene.gltf.entry import Entry
from lightkiln.scene.gltf.materials import (
    MaterialReader,
    texture_slots,
    transform_uvs,
    uv_attribute,
)
from lightkiln.scene.meshes import Part
from lightkiln.scene.model import NO_MATERIAL, Material

_TRIANGLES, _STRIP, _FAN = 4, 5, 6


def surfaces_of(mesh: Entry) -> list[Entry]:
    """The primitives that are not points or lines."""
    return [
        primitive
        for primitive in mesh.children("primitives")
        if primitive.choice("mode", range(7), _TRIANGLES) >= _TRIANGLES
        and "POSITION" in primitive.child("attributes")
    ]


def material_entry(document: Document, primitive: Entry) -> Entry:
    if "material" in primitive:
        return document.follow(primitive, "material", "materials")
    return Entry(document.path, "default", {})


def read_primitive(
    document: Document,
    primitive: Entry,
    materials: MaterialReader,
    morph_weights: Sequence[float],
    joints: np.ndarray | None,
) -> Part:
    """In the mesh's own space; or in world space, given a skin's joint matrices."""
    attributes = _Attributes(document, primitive, morph_weights)
    vertices = attributes.positions
    triangles = _triangles(primitive, attributes.indices(), len(vertices))
    if joints is not None:
        vertices, triangles = _skinned(primitive, attributes, joints, triangles)

    def uvs(slot: Entry) -> np.ndarray | None:
        stored = attributes.read(uv_attribute(slot), "VEC2") if slot else None
        return None if stored is None else transform_uvs(slot, stored)

    material = material_entry(document, primitive)
    base, glow, *_ = texture_slots(material)
    colours = attributes.read("COLOR_0", "VEC3", "VEC4")
    if colours is not None and colours.shape[1] == 3:
        colours = np.pad(colours, ((0, 0), (0, 1)), constant_values=1)
    paint = NO_MATERIAL if colours is None else Material("default")
    if "material" in primitive:
        paint = materials.read(material)
    # A skin would have to turn them, and is seldom part of a level.
    normals = attributes.read("NORMAL", "VEC3") if joints is None else None
    bumps = uvs(material.child("normalTexture")) if paint.normal_map else None
    return Part(vertices, triangles, paint, uvs(base), uvs(glow), colours, normals, bumps)


class _Attributes:
    def __init__(self, document: Document, primitive: Entry, weights: Sequence[float]) -> None:
        self._document, self._primitive = document, primitive
        self._targets = list(zip(weights, primitive.children("targets"), strict=False))
        self._indices: np.ndarray | None = None
        self._decoded: dict[str, np.ndarray] = {}
        if packed := primitive.extension("KHR_draco_mesh_compression"):
            data = document.view(packed.integer("bufferView"))
            self._indices, self._decoded = decode_draco(packed, data)
        self.positions = self._morphed("POSITION", ["VEC3"], None)

    def read(self, name: str, *types: str) -> np.ndarray | None:
        present = name in self._primitive.child("attributes")
        return self._morphed(name, types, len(self.positions)) if present else None

    def indices(self) -> np.ndarray:
        if self._indices is not None:
            return self._indices
        if "indices" not in self._primitive:
            return np.arange(len(self.positions))
        accessor = self._document.follow(self._primitive, "indices", "accessors")
        return read_indices(self._document, accessor)

    def _morphed(self, name: str, types: Sequence[str], rows: int | None) -> np.ndarray:
        document = self._document
        accessor = document.follow(self._primitive.child("attributes"), name, "accessors")
        values = read_floats(document, accessor, types, rows, self._decoded.get(name))
        for weight, target in self._targets:
            if weight and name in target:
                accessor = document.follow(target, name, "accessors")
                shift = read_floats(document, accessor, types, len(values))[:, : values.shape[1]]
                values[:, : shift.shape[1]] += weight * shift
        return values


def _triangles(primitive: Entry, indices: np.ndarray, vertex_count: int) -> np.ndarray:
    if len(indices) and indices.max() >= vertex_count:
        raise primitive.error(f"uses vertex {indices.max():,}, but has only {vertex_count:,}")
    mode = primitive.integer("mode", _TRIANGLES)
    # Draco always decodes to a list.
    if mode == _TRIANGLES or primitive.extension("KHR_draco_mesh_compression"):
        if len(indices) % 3:
            raise primitive.error(f"has {len(indices):,} corners, which is not a multiple of 3")
        return indices.reshape(-1, 3)
    i = np.arange(max(len(indices) - 2, 0))
    corners = [i + 1, i + 2, 0 * i] if mode == _FAN else [i, i + 1 + i % 2, i + 2 - i % 2]
    return indices[np.stack(corners, axis=1)]


def _skinned(
    primitive: Entry, attributes: _Attributes, joints: np.ndarray, triangles: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    positions = attributes.positions
    blended, total = np.zeros((len(positions), 3, 4)), np.zeros(len(positions))
    for number in itertools.count():
        chosen, weights = (attributes.read(f"{n}_{number}", "VEC4") for n in ("JOINTS", "WEIGHTS"))
        if chosen is None or weights is None:
            break
        chosen = np.where(weights != 0, chosen, 0)
        if not ((chosen >= 0) & (chosen < len(joints))).all():
            raise primitive.error(f"uses a joint beyond the {len(joints)} of its skin")
        for joint, weight in zip(chosen.astype(np.int64).T, weights.T, strict=True):
            blended += weight[:, None, None] * joints[joint, :3]
            total += weight
    # A vertex that no joint holds follows the first.
    blended[total == 0], total[total == 0] = joints[0, :3], 1
    blended /= total[:, None, None]
    mirrored = np.linalg.det(blended[triangles[:, 0], :, :3]) < 0
    vertices = np.einsum("vij,vj->vi", blended[..., :3], positions) + blended[..., 3]
    return vertices, np.where(mirrored[:, None], triangles[:, (0, 2, 1)], triangles)
