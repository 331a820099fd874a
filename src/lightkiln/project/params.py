"""Reading `params.yaml`, one section at a time, so that a stage loads only its own settings."""

import copy
import functools
import json
import re
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from ruamel.yaml import YAML, YAMLError

from lightkiln.errors import LightkilnError
from lightkiln.formats.text import read_text
from lightkiln.project import layout
from lightkiln.project.paths import with_paths
from lightkiln.settings.base import Settings
from lightkiln.settings.scene import SceneParams

Section = TypeVar("Section", bound=Settings)

CONVERTED_GLTF, CONVERTED_SKY = "scene.glb", "sky.hdr"
_ODD_SPACE = re.compile(r"[^\S ]")


def read_params(path: Path = layout.PARAMS) -> dict[str, Any]:
    """In an added level's folder, these are that level's settings."""
    if _is_of_a_level(path):
        return dict(json.loads((path.parent / layout.LEVEL_PARAMS).read_bytes()))
    return copy.deepcopy(parse_params(read_text(path), path))


@functools.lru_cache(maxsize=16)
def parse_params(text: str, path: Path | str) -> dict[str, Any]:
    """Parsed as DVC parses it: YAML 1.2, in which `1e-3` is a number. Do not change the result."""
    try:
        values = YAML(typ="safe", pure=True).load(text)
    except YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        place = f"line {mark.line + 1}: " if mark else ""
        raise LightkilnError(f"{path}: {place}not valid YAML: {problem}{_unseen(text)}") from None
    if not isinstance(values, dict):
        raise LightkilnError(f"{path}: expected sections such as `scene:` and `bake:`")
    return values


def _is_of_a_level(path: Path) -> bool:
    return path.name == layout.PARAMS.name and (path.parent / layout.LEVEL_PARAMS).is_file()


def _unseen(text: str) -> str:
    """Text pasted from a page brings spaces that look plain, and that YAML takes for letters."""
    for number, line in enumerate(text.splitlines(), 1):
        if odd := _ODD_SPACE.search(line.partition("#")[0]):
            name = unicodedata.name(odd[0], "tab").lower()
            return f"; line {number} has a {name}, where YAML needs plain spaces"
    return ""


def read_section(name: str, model: type[Section], path: Path = layout.PARAMS) -> Section:
    """The section at a dotted `name`; the whole file for an empty one."""
    values: Any = read_params(path)
    for key in name.split(".", 1) if name else ():
        values = {str(k): v for k, v in values.items()}.get(key) or {}
        if not isinstance(values, Mapping):
            raise LightkilnError(f"{path}: {name}: expected settings, got {values!r}")
    try:
        section = model.parse(values, lambda setting: f"{name}.{setting}".lstrip("."))
    except LightkilnError as error:
        raise LightkilnError(f"{path}: {error}") from None
    if _is_of_a_level(path):
        return with_paths(section, layout.ROOT_FROM_A_LEVEL.joinpath)
    return section


def read_scene(root: Path = Path()) -> tuple[Path, SceneParams]:
    """The file for the embedded tracer and its lighting; a Unity scene gives its export."""
    scene = read_section("scene", SceneParams, root / layout.PARAMS)
    if scene.path is None:
        raise LightkilnError(f"{layout.PARAMS}: scene.path is empty, and this stage needs a scene")
    return traced_scene(with_paths(scene, root.joinpath), root / layout.CONVERTED_SCENE)


def traced_scene(scene: SceneParams, converted: Path) -> tuple[Path, SceneParams]:
    """`converted` is the folder in which a Unity scene's export is."""
    if scene.path is not None and not scene.is_unity:
        return scene.path, scene
    changes: dict[str, Any] = {"axes": "unity"}
    if scene.lacks_sky and (converted / CONVERTED_SKY).is_file():
        changes["envmap"] = converted / CONVERTED_SKY
    return converted / CONVERTED_GLTF, scene.model_copy(update=changes)
