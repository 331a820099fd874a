"""The glTF node tree: what is shown and where, with its lights and cameras."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lightkiln.maths.box import vector
from lightkiln.maths.vectors import unit
from lightkiln.scene.gltf.accessors import read_floats
from lightkiln.scene.gltf.document import Document
from lightkiln.scene.gltf.entry import Entry
from lightkiln.scene.limits import MAX_NODES, check_limit
from lightkiln.scene.model import Camera, Light

_PARENTS_NAMED = 32
_IDENTITY = np.eye(4).ravel().tolist()
_STILL = {"translation": (0, 0, 0), "rotation": (0, 0, 0, 1), "scale": (1, 1, 1)}


class Visit(NamedTuple):
    number: int
    node: Entry
    parent: int | None
    visible: bool


def walk(document: Document, roots: list[int]) -> Iterator[Visit]:
    """Every node under `roots`, in the file's order, parents first."""
    check_limit(document.path, len(document.root.items("nodes")), MAX_NODES, "nodes")
    pending: list[tuple[int, int | None, bool]] = [(root, None, True) for root in reversed(roots)]
    seen = set()
    while pending:
        number, parent, visible = pending.pop()
        node = document.root.item("nodes", number)
        if number in seen:
            raise node.error("is its own ancestor or has two parents; nodes must form a tree")
        seen.add(number)
        visible = visible and node.extension("KHR_node_visibility").flag("visible", True)
        yield Visit(number, node, parent, visible)
        pending += [(child, number, visible) for child in reversed(node.integers("children"))]


def ancestry(visits: list[Visit]) -> dict[int, tuple[str, ...]]:
    """For each node, its name and those of its nearest parents."""
    names: dict[int, tuple[str, ...]] = {}
    for number, node, parent, _ in visits:
        above = () if parent is None else names[parent]
        names[number] = (node.name, *above[:_PARENTS_NAMED]) if node.name else above
    return names


def scene_roots(document: Document) -> list[int]:
    """The roots of the default scene, or else the first, or else of all nodes."""
    if document.root.items("scenes"):
        scene = document.root.item("scenes", document.root.integer("scene", 0))
        return list(dict.fromkeys(scene.integers("nodes")))
    return all_roots(document)


def all_roots(document: Document) -> list[int]:
    nodes = document.root.children("nodes")
    children = {child for node in nodes for child in node.integers("children")}
    return [number for number in range(len(nodes)) if number not in children]


def world_matrices(visits: list[Visit]) -> dict[int, np.ndarray]:
    columns = [[v.node.numbers(key, still) for v in visits] for key, still in _STILL.items()]
    composed = _compose(*map(np.array, columns)) if visits else np.empty((0, 4, 4))
    worlds: dict[int, np.ndarray] = {}
    for visit, local in zip(visits, composed, strict=True):
        matrix = visit.node.numbers("matrix", _IDENTITY) if "matrix" in visit.node else _IDENTITY
        if matrix != _IDENTITY:
            local = np.reshape(matrix, (4, 4)).T
        worlds[visit.number] = local if visit.parent is None else worlds[visit.parent] @ local
    return worlds


def instance_matrices(document: Document, node: Entry) -> np.ndarray:
    """[copies, 4, 4]: where a node's mesh stands in the node's own space."""
    attributes = node.extension("EXT_mesh_gpu_instancing").child("attributes")
    stored: dict[str, np.ndarray] = {}
    count = None
    for key, still in _STILL.items():
        if key.upper() in attributes:
            accessor = document.follow(attributes, key.upper(), "accessors")
            stored[key] = read_floats(document, accessor, [f"VEC{len(still)}"], count)
            count = len(stored[key])
    if count is None:
        return np.eye(4)[None]
    return _compose(*(stored.get(k, np.tile(still, (count, 1))) for k, still in _STILL.items()))


def light_of(document: Document, node: Entry, world: np.ndarray) -> Light | None:
    link = node.extension("KHR_lights_punctual")
    if not link:
        return None
    light = document.root.extension("KHR_lights_punctual").item("lights", link.integer("light"))
    kind = light.choice("type", ("directional", "point", "spot"))
    intensity = np.multiply(light.colour("color", (1, 1, 1)), light.amount("intensity", 1))
    direction = unit(-world[:3, 2]) if kind != "point" else np.array([0.0, -1.0, 0.0])
    if not (np.isfinite(world).all() and direction.any()):
        raise node.error("holds a light, but its transform gives it no place or direction")
    spot = light.child("spot")
    outer = min(spot.amount("outerConeAngle", math.pi / 4), math.pi)
    return Light(
        kind,
        vector(intensity),
        vector(world[:3, 3]),
        vector(direction),
        cos_inner=math.cos(min(spot.amount("innerConeAngle", 0), outer)),
        cos_outer=math.cos(outer),
        range=0.0 if kind == "directional" else light.amount("range", 0),
    )


def camera_of(document: Document, node: Entry, world: np.ndarray) -> Camera | None:
    if "camera" not in node:
        return None
    camera = document.follow(node, "camera", "cameras")
    forward = unit(-world[:3, 2])
    right = unit(np.cross(forward, world[:3, 1]))
    if not (np.isfinite(world).all() and right.any()):
        raise node.error("holds a camera, but its transform gives it no place or direction")
    name = node.name or camera.name or f"camera-{node.integer('camera')}"
    pose = vector(world[:3, 3]), vector(forward), vector(np.cross(right, forward)), vector(right)
    kind = camera.choice("type", ("perspective", "orthographic"), "perspective")
    lens = camera.child(kind)
    if kind == "orthographic":
        width, height = abs(lens.number("xmag")), abs(lens.number("ymag"))
        if not (width and height):
            raise lens.error("has a view of no size")
        return Camera(name, *pose, aspect=width / height, orthographic_height=2 * height)
    if not 0 < (fov := lens.amount("yfov")) < math.pi:
        raise lens.error(f"has yfov {fov:g}, which must be in radians, between 0 and π")
    return Camera(name, *pose, vertical_fov=fov, aspect=lens.amount("aspectRatio", 0) or None)


def _compose(translations: np.ndarray, rotations: np.ndarray, scales: np.ndarray) -> np.ndarray:
    x, y, z, w = unit(rotations).T
    turns = [
        [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
        [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
        [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
    ]
    matrices = np.tile(np.eye(4), (len(translations), 1, 1))
    matrices[:, :3, :3] = np.array(turns).transpose(2, 0, 1) * scales[:, None, :]
    matrices[:, :3, 3] = translations
    return matrices
