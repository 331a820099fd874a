"""Adding a level to params.yaml."""

from collections.abc import Mapping
from contextlib import chdir
from pathlib import Path
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.formats.opening import read_head
from lightkiln.progress import warn
from lightkiln.project import layout
from lightkiln.project.check import LevelInputs
from lightkiln.project.create import scene_settings
from lightkiln.project.edit_params import edit_params, save_as_utf8
from lightkiln.project.inputs import store_inputs
from lightkiln.project.level_graph import require_levels, write_level_graphs
from lightkiln.project.levels import level_names, name_fault
from lightkiln.project.params import parse_params, read_params
from lightkiln.project.scene_paths import as_written, copy_in
from lightkiln.project.validation import valid_params
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.scene import SceneParams

Sections = dict[str, dict[str, Any]]


def add_level(
    root: Path,
    name: str,
    scene: Path | None,
    lighting: LightingSettings,
    overrides: list[str],
    copy: bool = False,
) -> None:
    """`overrides` are like `train.steps=500`. Without a scene, the level has the project's own."""
    values = read_params(root / layout.PARAMS)
    require_levels(read_params(root / layout.GRAPH))
    if fault := name_fault(name, level_names(values)):
        raise LightkilnError(f"{name}: {fault}")
    own: Sections = {"scene": lighting.model_dump(mode="json", exclude_unset=True)}
    for override in overrides:
        section, key, value = _parsed(override)
        own.setdefault(section, {})[key] = value
    inherited = valid_params(_with_level(values, name, own), name).scene

    comments: dict[str, str] = {}
    if lighting.envmap:
        read_head(lighting.envmap)
        envmap = copy_in([lighting.envmap], root) if copy else lighting.envmap
        own["scene"]["envmap"] = as_written(envmap, root)
    if scene:
        found, comments = scene_settings(scene, root, inherited, copy)
        own["scene"] = found | own["scene"]
        _point_out_what_is_inherited(name, own["scene"], valid_params(values).scene)
    own = {section: settings for section, settings in own.items() if settings}
    with chdir(root):
        inputs = LevelInputs(_with_level(values, name, own)).of(name)

    save_as_utf8(root / layout.PARAMS)
    changes = {f"levels.{name}.{section}": settings for section, settings in own.items()}
    comments = {f"levels.{name}.scene.{key}": comment for key, comment in comments.items()}
    edit_params(root / layout.PARAMS, changes or {f"levels.{name}": {}}, comments)
    write_level_graphs(root, read_params(root / layout.PARAMS))
    store_inputs(root / layout.level_folder(name) / layout.INPUTS, inputs)


def _with_level(values: Mapping[str, Any], name: str, own: Sections) -> dict[str, Any]:
    return {**values, "levels": {name: own}}


def _parsed(override: str) -> tuple[str, str, Any]:
    name, equals, text = override.partition("=")
    section, _, key = name.strip().partition(".")
    if not (equals and section and key) or "." in key:
        raise LightkilnError(f"--set {override}: expected SECTION.SETTING=VALUE, as in bake.spp=64")
    return section, key, parse_params(f"value: {text}", f"--set {name}")["value"]


def _point_out_what_is_inherited(name: str, own: Mapping[str, Any], project: SceneParams) -> None:
    """These say how to read the project's own scene file, and may be wrong for another."""
    if project.path == Path(own["path"]):
        return
    for setting, neutral in (("up", "y"), ("light_scale", 1)):
        value = getattr(project, setting)
        if setting not in own and value not in (None, neutral):
            warn(
                f"level {name} inherits scene.{setting}: {value}. If its file was exported in "
                f"another way, set levels.{name}.scene.{setting} to {neutral}"
            )
