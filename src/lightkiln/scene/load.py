"""Opening a scene file, whatever its format."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.opening import read_head
from lightkiln.maths.box import Vector
from lightkiln.scene.gltf.document import GLB_SIGNATURE
from lightkiln.scene.gltf.read import gltf_files, read_gltf
from lightkiln.scene.model import Scene
from lightkiln.scene.obj.read import obj_files, read_obj

_FROM_BLENDER = "File > Export > glTF 2.0, with Cameras and Punctual Lights ticked"
_FBX = f"is an FBX file. Convert it to glTF: import it in Blender and choose {_FROM_BLENDER}"
_BLEND = f"is a Blender file. In Blender, choose {_FROM_BLENDER}"
_UNITY = (
    "is a Unity file, which only the Unity Editor can open. Bake it with the Unity backend "
    "(bake.backend: unity in params.yaml), or "
    "export it to .glb with glTFast or UnityGLTF and bake that with --axes unity"
)
_ARCHIVE = "is an archive. Unpack it and give the .glb, .gltf or .obj file inside"
_OTHER = "is not a glTF (.glb, .gltf) or OBJ (.obj) scene. Export or convert it to one of those"
_ADVICE_BY_SIGNATURE = {b"Kaydara FBX": _FBX, b"; FBX": _FBX, b"BLENDER": _BLEND, b"%YAML": _UNITY}
_ADVICE_BY_SUFFIX = {
    ".fbx": _FBX,
    ".blend": _BLEND,
    ".mtl": "holds only materials. Give the .obj file that uses it",
    **dict.fromkeys((".unity", ".prefab", ".asset", ".unitypackage"), _UNITY),
    **dict.fromkeys((".zip", ".7z", ".rar", ".gz", ".tar"), _ARCHIVE),
}


def load_scene(path: Path, axes: Literal["source", "unity"] = "source") -> Scene:
    """`axes="unity"` mirrors X, as Unity's importers do."""
    # Overflow and NaN in a damaged file are caught by value, not by NumPy's warnings.
    with np.errstate(all="ignore"):
        scene = read_gltf(path) if _format_of(path) == "gltf" else read_obj(path)
    return _mirrored(scene) if axes == "unity" else scene


def scene_files(path: Path) -> list[Path]:
    """`path` and the files that it refers to. One that a bake needs and lacks is an error."""
    referred = gltf_files(path) if _format_of(path) == "gltf" else obj_files(path)
    return list(dict.fromkeys([path, *referred]))


def _format_of(path: Path) -> Literal["gltf", "obj"]:
    head, suffix = read_head(path), path.suffix.lower()
    for signature, advice in _ADVICE_BY_SIGNATURE.items():
        if head.startswith(signature):
            raise LightkilnError(f"{path}: {advice}")
    if head.startswith(GLB_SIGNATURE) or suffix in (".gltf", ".glb"):
        return "gltf"
    if suffix == ".obj":
        return "obj"
    raise LightkilnError(f"{path}: {_ADVICE_BY_SUFFIX.get(suffix, _OTHER)}")


def _mirrored(scene: Scene) -> Scene:
    def flip(value: Vector) -> Vector:
        return -value[0], value[1], value[2]

    return replace(
        scene,
        vertices=scene.vertices * (-1.0, 1.0, 1.0),
        triangles=np.ascontiguousarray(scene.triangles[:, (0, 2, 1)]),
        lights=tuple(
            replace(light, position=flip(light.position), direction=flip(light.direction))
            for light in scene.lights
        ),
        cameras=tuple(
            replace(
                camera,
                position=flip(camera.position),
                forward=flip(camera.forward),
                up=flip(camera.up),
                right=flip(camera.right),
            )
            for camera in scene.cameras
        ),
    )
