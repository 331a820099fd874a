"""A glTF file as a scene."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from lightkiln.progress import warn
from lightkiln.scene.assemble import Part, assemble
from lightkiln.scene.gltf import nodes
from lightkiln.scene.gltf.accessors import read_floats
from lightkiln.scene.gltf.compression import MESHOPT_EXTENSIONS
from lightkiln.scene.gltf.document import Document
from lightkiln.scene.gltf.entry import Entry
from lightkiln.scene.gltf.materials import MaterialReader, image_of, texture_slots
from lightkiln.scene.gltf.meshes import material_entry, placed, read_primitive, surfaces_of
from lightkiln.scene.limits import MAX_TRIANGLES, MAX_VERTICES, check_limit
from lightkiln.scene.model import Scene

# Optional by the file's account, but the bake is darker without them.
_UNREAD_LIGHTS = ("EXT_lights_image_based", "EXT_lights_ies", "EXT_lights_area", "KHR_lights_area")


def read_gltf(path: Path) -> Scene:
    document = Document(path)
    visits = list(nodes.walk(document, nodes.scene_roots(document)))
    worlds = nodes.world_matrices(visits)
    shown = [(visit.node, worlds[visit.number]) for visit in visits if visit.visible]
    lights = [light for pair in shown if (light := nodes.light_of(document, *pair))]
    # Hiding a node hides what it draws, not the view from it.
    cameras = [c for v in visits if (c := nodes.camera_of(document, v.node, worlds[v.number]))]
    scene = assemble(path, _parts(document, shown), lights, cameras)
    _warn_of_omissions(document)
    return scene


def gltf_files(path: Path) -> list[Path]:
    document = Document(path)
    visits = nodes.walk(document, nodes.scene_roots(document))
    meshes = {v.node.integer("mesh") for v in visits if v.visible and "mesh" in v.node}
    needed = {
        image_of(document, slot).place
        for mesh in meshes
        for primitive in surfaces_of(document.root.item("meshes", mesh))
        for slot in texture_slots(material_entry(document, primitive))
        if slot
    }
    files = [
        document.file_of(
            buffer, "buffer", needed=not any(map(buffer.extension, MESHOPT_EXTENSIONS))
        )
        for buffer in document.root.children("buffers")
    ]
    for image in document.root.children("images"):
        files.append(document.file_of(image, "texture", needed=image.place in needed))
    return [file for file in files if file]


def _parts(document: Document, shown: list[tuple[Entry, np.ndarray]]) -> list[Part]:
    """Each mesh is decoded once for each pose that it takes, however many copies there are."""
    copies = defaultdict(list)
    for node, world in shown:
        if "mesh" in node:
            mesh = document.follow(node, "mesh", "meshes")
            posed = node if "weights" in node else mesh
            weights = tuple(posed.numbers("weights", posed.items("weights")))
            skin = node.integer("skin") if "skin" in node and _has_joints(mesh) else None
            # The joints alone place a skinned mesh.
            matrices = nodes.instance_matrices(document, node)
            key = (node.integer("mesh"), weights, skin)
            copies[key].append(world @ matrices if skin is None else matrices)

    skins = _joint_matrices(document, {skin for _, _, skin in copies if skin is not None})
    materials, pending = MaterialReader(document), []
    triangle_count = vertex_count = 0
    for (number, weights, skin), places in copies.items():
        matrices, joints = np.concatenate(places), None if skin is None else skins[skin]
        for primitive in surfaces_of(document.root.item("meshes", number)):
            part = read_primitive(document, primitive, materials, weights, joints)
            part = part.compacted()
            triangle_count += len(part.triangles) * len(matrices)
            vertex_count += len(part.vertices) * len(matrices)
            check_limit(document.path, triangle_count, MAX_TRIANGLES, "triangles or more")
            check_limit(document.path, vertex_count, MAX_VERTICES, "vertices or more")
            pending.append((part, matrices))
    return [placed(part, matrices) for part, matrices in pending]


def _has_joints(mesh: Entry) -> bool:
    return any("JOINTS_0" in primitive.child("attributes") for primitive in surfaces_of(mesh))


def _joint_matrices(document: Document, skins: set[int]) -> dict[int, np.ndarray]:
    if not skins:
        return {}
    worlds = nodes.world_matrices(list(nodes.walk(document, nodes.all_roots(document))))
    matrices = {}
    for number in skins:
        skin = document.root.item("skins", number)
        joints = skin.integers("joints")
        if not joints or not set(joints) <= worlds.keys():
            raise skin.error("has no joints, or has one that is not in the node tree")
        matrices[number] = np.array([worlds[joint] for joint in joints])
        if "inverseBindMatrices" in skin:
            accessor = document.follow(skin, "inverseBindMatrices", "accessors")
            binds = read_floats(document, accessor, ["MAT4"]).reshape(-1, 4, 4)
            if len(binds) < len(joints):
                raise skin.error("has fewer inverse bind matrices than joints")
            matrices[number] = matrices[number] @ binds[: len(joints)].transpose(0, 2, 1)
    return matrices


def _warn_of_omissions(document: Document) -> None:
    root, path = document.root, document.path
    if (count := len(root.items("scenes"))) > 1:
        scene = root.item("scenes", root.integer("scene", 0))
        warn(f"{path}: has {count} scenes; only {scene.name or scene.place!r} is read")
    for name in _UNREAD_LIGHTS:
        if name in root.items("extensionsUsed"):
            warn(f"{path}: the light of {name} is left out")
    for image in root.children("images"):
        uri = image.text("uri", "data:")
        if uri[:5].lower() != "data:" and not document.file_of(image, "texture", needed=False):
            warn(f"{path}: the texture {uri} is missing, but a bake does not use it")
