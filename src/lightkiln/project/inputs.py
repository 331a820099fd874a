"""What each stage depends on that dvc.yaml cannot list, written as one small file a stage."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import Any

from lightkiln.formats.atomic import write_bytes
from lightkiln.formats.opening import read_head
from lightkiln.project import layout
from lightkiln.project.code_digest import describe_code
from lightkiln.project.file_identity import FileIdentities, is_stray
from lightkiln.project.paths import with_paths
from lightkiln.scene.load import scene_files
from lightkiln.settings.bake import RegionSettings
from lightkiln.settings.base import Settings
from lightkiln.settings.capture import REFERENCE_SETTINGS
from lightkiln.settings.params import Params

UNITY_CODE = ("lightkiln.unity", "lightkiln.project.unity_stages")


@dataclass(frozen=True)
class _Needs:
    files: list[Path] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    """Parts of sections, where naming the whole section in dvc.yaml would rerun too much."""
    unity: bool = False


def write_inputs(params: Params, scripts: Path) -> None:
    store_inputs(layout.INPUTS, stage_inputs(params, scripts, FileIdentities()))


def stage_inputs(
    params: Params,
    scripts: Path,
    identities: FileIdentities,
    own_stages: Iterable[str] = (),
) -> dict[str, bytes]:
    """One level's files under inputs/, by name. The current folder must be the project's root."""
    needs_by_stage = _needs_by_stage(params)
    scene = _Needs(needs_by_stage["reference"].files)
    contents = {}
    for name, needs in (dict.fromkeys(own_stages, scene) | needs_by_stage).items():
        script = scripts / f"{name.split('-')[0] if name in needs_by_stage else name}.py"
        code = describe_code(script, () if needs.unity else UNITY_CODE)
        files, settings = needs.files, needs.settings
        if needs.unity:
            from lightkiln.project.unity_stages import unity_dependencies

            more_files, more_settings = unity_dependencies(params, name)
            files = files + [file for file in more_files if not is_stray(Path(file.name))]
            settings = settings | more_settings
        record = {"files": identities.of(files), "settings": settings, "code": code}
        contents[f"{name}.json"] = json_bytes(record)
    return contents


def json_bytes(value: object) -> bytes:
    return (json.dumps(value, indent=2, default=str) + "\n").encode()


def store_inputs(folder: Path, contents: Mapping[str, bytes]) -> None:
    """Files that are right already are left alone, so that DVC need not hash them again."""
    for name, content in contents.items():
        write_if_changed(folder / name, content)
    for stale in folder.glob("*.json"):
        if stale.name not in contents:
            stale.unlink()


def write_if_changed(path: Path, content: bytes) -> bool:
    changed = not path.is_file() or path.read_bytes() != content
    if changed:
        write_bytes(path, content)
    return changed


def _needs_by_stage(params: Params) -> dict[str, _Needs]:
    bake, capture = params.bake, params.capture
    uses_scene = bake.has_scene or bool(params.place or params.prt)
    any_scene = _scene_files(params) if uses_scene else []
    scene = any_scene if bake.has_scene else []
    source = {"has_scene": bake.has_scene}
    needs = {
        "convert": _Needs(unity=uses_scene and params.scene.is_unity),
        "bake": _Needs(scene, unity=bake.backend == "unity")
        if bake.data is None
        else _Needs(_files([bake.data])),
        **dict.fromkeys(("smooth", "jitter", "train", "export", "evaluate"), _Needs()),
        "reference": _Needs(scene, source | _some(bake, RegionSettings.model_fields)),
        "baseline": _Needs(scene, _some(bake, ("samples", "spp", "data")) | _some(params.scene)),
        "render_reference": _Needs(scene, source | _some(capture, REFERENCE_SETTINGS)),
        "capture": _Needs(
            scene + _files(capture.also), source, bake.has_scene and capture.backend == "unity"
        ),
    }
    for kind, files in (("place", any_scene), ("prt", any_scene), ("envmap", [])):
        for name, job in getattr(params, kind).items():
            needs[f"{kind}-{name}"] = _Needs(
                files + _files(v for _, v in job if isinstance(v, Path))
            )
    return needs


def _scene_files(params: Params) -> list[Path]:
    """A Unity scene reaches the stages through `convert`, whose output DVC follows itself."""
    scene = params.scene
    own = [] if scene.path is None or scene.is_unity else scene_files(scene.path, scene)
    return own + _files([scene.envmap] if scene.envmap else [])


def _files(paths: Iterable[Path]) -> list[Path]:
    files = [
        file for path in paths for file in (path.glob("[!.]*.bin") if path.is_dir() else [path])
    ]
    for file in files:
        read_head(file)
    return files


def _some(settings: Settings, names: Iterable[str] | None = None) -> dict[str, Any]:
    portable = with_paths(settings, PurePath.as_posix)
    include = None if names is None else set(names)
    return json.loads(json_bytes(portable.model_dump(include=include, warnings=False)))
