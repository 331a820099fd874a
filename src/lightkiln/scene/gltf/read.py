"""A glTF file as a scene."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from lightkiln.progress import note, warn
from lightkiln.scene.gltf import nodes
from lightkiln.scene.gltf.accessors import read_floats
from lightkiln.scene.gltf.compression import MESHOPT_EXTENSIONS
from lightkiln.scene.gltf.document import Document
from lightkiln.scene.gltf.entry import Entry
from lightkiln.scene.gltf.materials import MaterialReader, image_of, texture_slots
from lightkiln.scene.gltf.meshes import material_entry, read_primitive, surfaces_of
from lightkiln.scene.meshes import Contents, Mesh, Part
from lightkiln.scene.model import NO_MATERIAL

# Optional by the file's account, but the bake is darker without them.
_UNREAD_LIGHTS = ("EXT_lights_image_based", "EXT_lights_ies", "EXT_lights_area", "KHR_lights_area")


def read_gltf(path: Path) -> Contents:
    document = Document(path)
    visits = list(nodes.walk(document, nodes.scene_roots(document)))
    worlds = nodes.world_matrices(visits)
    shown = [(visit.node, worlds[visit.number]) for visit in visits if visit.visible]
    lights = [light for pair in shown if (light := nodes.light_of(document, *pair))]
    # Hiding a node hides what it draws, not the view from it.
    cameras = [c for v in visits if (c := nodes.camera_of(document, v.node, worlds[v.number]))]
    meshes = _meshes(document, visits, worlds)
    if any(part.material is NO_MATERIAL for mesh in meshes for part in mesh.parts):
        note(f"{path}: faces with no material are light grey, and reflect 80% of the light")
    _warn_of_omissions(document, _images_read(document, visits))
    generator = str(document.root.child("asset").fields.get("generator", ""))
    return Contents(meshes, tuple(lights), tuple(cameras), generator)


def gltf_files(path: Path) -> tuple[list[Path], bool]:
    """The files that are there, and whether every texture that a bake reads is among them."""
    document = Document(path)
    visits = nodes.walk(document, nodes.scene_roots(document))
    needed = _images_read(document, visits)
    files = [
        document.file_of(
            buffer, "buffer", needed=not any(map(buffer.extension, MESHOPT_EXTENSIONS))
        )
        for buffer in document.root.children("buffers")
    ]
    images = document.root.children("images")
    files += [document.file_of(image, "texture", needed=False) for image in images]
    whole = not any(document.lacks(image) for image in images if image.place in needed)
    return [file for file in files if file], whole


def _images_read(document: Document, visits: Iterable[nodes.Visit]) -> set[str]:
    meshes = {v.node.integer("mesh") for v in visits if v.visible and "mesh" in v.node}
    return {
        image_of(document, slot).place
        for mesh in meshes
        for primitive in surfaces_of(document.root.item("meshes", mesh))
        for slot in texture_slots(material_entry(document, primitive))
        if slot
    }


def _meshes(
    document: Document, visits: list[nodes.Visit], worlds: dict[int, np.ndarray]
) -> list[Mesh]:
    """Each mesh is decoded once for each pose that it takes, however many copies there are."""
    drawn = [visit for visit in visits if visit.visible and "mesh" in visit.node]
    skins = _joint_matrices(document, {s for v in drawn if (s := _skin(document, v.node)) >= 0})
    materials, names = MaterialReader(document), nodes.ancestry(visits)
    shapes: dict[object, tuple[Part, ...]] = {}
    meshes = []
    for number, node, _, _ in drawn:
        mesh, skin = document.follow(node, "mesh", "meshes"), _skin(document, node)
        posed = node if "weights" in node else mesh
        weights = tuple(posed.numbers("weights", posed.items("weights")))
        if (key := (mesh.place, weights, skin)) not in shapes:
            parts = (
                read_primitive(document, primitive, materials, weights, skins.get(skin))
                for primitive in surfaces_of(mesh)
            )
            shapes[key] = tuple(part.compacted() for part in parts if len(part.triangles))
        matrices = nodes.instance_matrices(document, node)
        # The joints alone place a skinned mesh.
        matrices = worlds[number] @ matrices if skin < 0 else matrices
        own = filter(None, (node.name, mesh.name))
        meshes.append(Mesh(tuple(dict.fromkeys((*own, *names[number]))), shapes[key], matrices))
    return meshes


def _skin(document: Document, node: Entry) -> int:
    """-1 for a node whose mesh no joints move."""
    skinned = "skin" in node and _has_joints(document.follow(node, "mesh", "meshes"))
    return node.integer("skin") if skinned else -1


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


def _warn_of_omissions(document: Document, images_read: set[str]) -> None:
    root, path = document.root, document.path
    if (count := len(root.items("scenes"))) > 1:
        scene = root.item("scenes", root.integer("scene", 0))
        warn(f"{path}: has {count} scenes; only {scene.name or scene.place!r} is read")
    for name in _UNREAD_LIGHTS:
        if name in root.items("extensionsUsed"):
            warn(f"{path}: the light of {name} is left out")
    for image in root.children("images"):
        if image.place not in images_read and document.lacks(image):
            warn(f"{path}: the texture {image.text('uri')} is missing, but a bake does not use it")
