"""Opening a scene file, whatever its format."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.opening import read_head
from lightkiln.maths.box import vector
from lightkiln.progress import gathered_remarks, warn
from lightkiln.scene.assemble import assemble
from lightkiln.scene.gltf.document import GLB_SIGNATURE
from lightkiln.scene.gltf.read import gltf_files, read_gltf
from lightkiln.scene.light_units import guess_light_scale
from lightkiln.scene.lost_textures import check_textures
from lightkiln.scene.model import Scene
from lightkiln.scene.obj.read import obj_files, read_obj
from lightkiln.scene.orientation import looks_z_up, mirrored, upright
from lightkiln.scene.selection import select

if TYPE_CHECKING:
    from lightkiln.settings.importing import ImportSettings

_FROM_BLENDER = "File > Export > glTF 2.0, with Cameras and Punctual Lights ticked"
_FBX = f"is an FBX file. Convert it to glTF: import it in Blender and choose {_FROM_BLENDER}"
_BLEND = f"is a Blender file. In Blender, choose {_FROM_BLENDER}"
_UNITY = (
    "is a Unity file, which only the Unity Editor can open. Give its .unity scene to "
    "`lightkiln init --scene`, which makes a project that has the Editor read it. Or export it to "
    ".glb with glTFast or UnityGLTF and bake that with --axes unity"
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


@dataclass(frozen=True)
class Guess:
    """A setting that the file seems to need, and that the user has not given."""

    setting: str
    value: str | float
    cause: str
    otherwise: str | float
    """The value that says that the file is right as it is."""

    def __str__(self) -> str:
        flag = "--" + self.setting.replace("_", "-")
        return (
            f"{self.cause}. If so, give {flag} {self.value} (scene.{self.setting}); "
            f"if not, {flag} {self.otherwise} ends this warning"
        )


def load_scene(path: Path, axes: Literal["source", "unity"] = "source") -> Scene:
    """With default settings. `axes="unity"` mirrors X, as Unity's importers do."""
    from lightkiln.settings.importing import ImportSettings

    return import_scene(path, ImportSettings(axes=axes))


def import_scene(path: Path, settings: ImportSettings) -> Scene:
    scene, guesses = import_and_guess(path, settings)
    for guess in guesses:
        warn(f"{path}: {guess}")
    return scene


def import_and_guess(path: Path, settings: ImportSettings) -> tuple[Scene, list[Guess]]:
    """The scene as `settings` have it, and the settings that it seems to lack."""
    # Overflow and NaN in a damaged file are caught by value, not by NumPy's warnings.
    with np.errstate(all="ignore"):
        contents = read_gltf(path) if _format_of(path) == "gltf" else read_obj(path)
        if settings.up == "z":
            contents = upright(contents)
        meshes, left_out = select(path, contents, settings)
        check_textures(path, meshes, carry_on=settings.missing_textures == "colour")
        lights = [
            replace(
                light, intensity=vector(np.multiply(light.intensity, settings.light_scale or 1))
            )
            for light in contents.lights
        ]
        scene = assemble(path, meshes, lights, contents.cameras)

    guesses = []
    if settings.up is None and looks_z_up(scene):
        guesses.append(
            Guess("up", "z", "the scene seems to have Z up, so it lies on its side", "y")
        )
    if settings.light_scale is None and (scale := guess_light_scale(contents.generator, lights)):
        guesses.append(Guess("light_scale", scale.value, scale.cause, 1))
    scene = replace(scene, left_out=left_out, player_height=settings.player_height)
    return mirrored(scene) if settings.axes == "unity" else scene, guesses


def scene_files(path: Path, settings: ImportSettings | None = None) -> list[Path]:
    """`path` and the files that it refers to. One that a bake needs and lacks is an error."""
    referred, whole = gltf_files(path) if _format_of(path) == "gltf" else obj_files(path)
    if not whole and (settings is None or settings.missing_textures == "error"):
        # Only the meshes that are kept need their textures.
        with gathered_remarks():
            import_scene(path, settings) if settings else load_scene(path)
    return list(dict.fromkeys([path, *referred]))


def is_scene_file(path: Path) -> bool:
    """Also true of a scene in a format that can only be refused, with advice."""
    named = path.suffix.lower() in (".gltf", ".glb", ".obj", *_ADVICE_BY_SUFFIX)
    return named or read_head(path).startswith((GLB_SIGNATURE, *_ADVICE_BY_SIGNATURE))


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
