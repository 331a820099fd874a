"""What each stage depends on that dvc.yaml cannot list, written as one small file a stage."""

import functools
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lightkiln.formats.atomic import write_json
from lightkiln.formats.digest import file_digest
from lightkiln.formats.opening import read_head
from lightkiln.project import layout
from lightkiln.project.code_digest import describe_code
from lightkiln.scene.load import scene_files
from lightkiln.settings.bake import RegionSettings
from lightkiln.settings.base import Settings
from lightkiln.settings.capture import REFERENCE_SETTINGS
from lightkiln.settings.params import Params

_UNITY_CODE = ("lightkiln.unity", "lightkiln.project.unity_stages")


@dataclass(frozen=True)
class _Needs:
    files: list[Path] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    """Parts of sections, where naming the whole section in dvc.yaml would rerun too much."""
    unity: bool = False


def write_inputs(params: Params, scripts: Path) -> None:
    digest = functools.cache(file_digest)
    for name, needs in _needs_by_stage(params).items():
        code = describe_code(
            scripts / f"{name.split('-')[0]}.py", () if needs.unity else _UNITY_CODE
        )
        files, settings = needs.files, needs.settings
        if needs.unity:
            from lightkiln.project.unity_stages import unity_dependencies

            more_files, more_settings = unity_dependencies(params, name)
            files, settings = files + more_files, settings | more_settings
        hashes = {_label(path): digest(path) for path in sorted(set(files))}
        write_json(
            layout.INPUTS / f"{name}.json", {"files": hashes, "settings": settings, "code": code}
        )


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
        file for path in paths for file in (sorted(path.glob("*.bin")) if path.is_dir() else [path])
    ]
    for file in files:
        read_head(file)
    return files


def _some(settings: Settings, names: Iterable[str] | None = None) -> dict[str, Any]:
    return settings.model_dump(mode="json", include=None if names is None else set(names))


def _label(path: Path) -> str:
    """The same in every clone, wherever that is."""
    inside = path.is_absolute() and path.is_relative_to(Path.cwd())
    return Path(os.path.normpath(path.relative_to(Path.cwd()) if inside else path)).as_posix()
