"""The levels of params.yaml, and what each inherits from the project."""

import posixpath
import re
from collections.abc import Container, Iterable, Mapping
from difflib import get_close_matches
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.project import layout
from lightkiln.settings.sweep import ARCHITECTURE, SIZERS

# A name becomes a folder, a Unity asset and a word of a command, on every system.
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_OF_THE_PROJECT = ("levels", "deliver")
_HOW_MANY_PROBES = ("count", "threshold", "max_error")
# Where a level gives one of the first settings, it does not inherit the second, which would clash.
_REPLACES: dict[str, list[tuple[tuple[str, ...], tuple[str, ...]]]] = {
    "scene": [(("sky",), ("envmap",)), (("envmap",), ("sky",))],
    "train": [(ARCHITECTURE, SIZERS)],
    "place": [(_HOW_MANY_PROBES, _HOW_MANY_PROBES)],
}
# These describe places in one scene, so a level with another scene does not inherit them.
_OF_ONE_SCENE = {
    "bake": ("viewpoints", "volumes", "bounds", "data", "data_matches_scene"),
    "capture": ("cameras", "views", "also"),
}


def level_names(values: Mapping[str, Any]) -> list[str]:
    """`main` first, given the whole of params.yaml."""
    added = values.get("levels") or {}
    if not isinstance(added, Mapping):
        raise LightkilnError(f"{layout.PARAMS}: levels: expected each level's name and settings")
    names = [layout.MAIN]
    for name in added:
        if fault := name_fault(name, names):
            raise LightkilnError(f"{layout.PARAMS}: levels.{name}: {fault}")
        names.append(name)
    return names


def name_fault(name: object, taken: Iterable[str]) -> str | None:
    if not isinstance(name, str):
        return "put this name in quotes, so that YAML reads it as text"
    if not _NAME.fullmatch(name):
        return (
            "a level's name has up to 64 letters, digits, - and _, and starts with a letter or a "
            "digit"
        )
    if _WINDOWS_DEVICES.fullmatch(name):
        return "Windows does not allow a folder of this name"
    if name.lower() == layout.MAIN:
        return f"{layout.MAIN} is the name of the project's own scene"
    if same := [other for other in taken if other.lower() == name.lower()]:
        return f"there is a level called {same[0]} already"
    return None


def known_level(name: str | None, names: list[str]) -> str:
    """The level that `--level` means."""
    if name is None or name in names:
        return name or layout.MAIN
    close = get_close_matches(name, names, n=1)
    hint = f"did you mean {close[0]}?" if close else f"there are: {', '.join(names)}"
    raise LightkilnError(f"{name}: no such level; {hint}")


def level_values(values: Mapping[str, Any], level: str) -> dict[str, Any]:
    """The params.yaml that a level would have if it were a project of its own."""
    if level == layout.MAIN:
        return dict(values)
    own = values["levels"][level] or {}
    if not isinstance(own, Mapping):
        raise LightkilnError(f"{layout.PARAMS}: levels.{level}: expected sections such as `scene:`")
    if misplaced := [name for name in _OF_THE_PROJECT if name in own]:
        raise LightkilnError(
            f"{layout.PARAMS}: levels.{level}.{misplaced[0]}: is shared by all levels, so it "
            "belongs at the top of the file, outside `levels`"
        )
    # An environment map's network is the same whatever the scene.
    merged = {k: v for k, v in values.items() if k not in _OF_THE_PROJECT}
    merged["envmap"] = {}
    if _scene_path(own) not in (None, _scene_path(values)):
        merged |= {name: _without(merged.get(name), keys) for name, keys in _OF_ONE_SCENE.items()}
        for kind in ("place", "prt"):
            if isinstance(jobs := merged.get(kind), Mapping):
                merged[kind] = {name: _without(job, ["bounds"]) for name, job in jobs.items()}
    for name, section in own.items():
        if name in ("place", "prt", "envmap") and isinstance(section, Mapping):
            jobs = merged.get(name) or {}
            jobs = {**jobs, **{k: _overridden(name, jobs.get(k), v) for k, v in section.items()}}
            merged[name] = {k: job for k, job in jobs.items() if section.get(k, {}) is not None}
        elif section is not None:
            merged[name] = _overridden(name, merged.get(name), section)
    return merged


def _scene_path(values: Mapping[str, Any]) -> str | None:
    scene = values.get("scene")
    path = scene.get("path") if isinstance(scene, Mapping) else None
    return posixpath.normpath(str(path).replace("\\", "/")) if path else None


def _without(section: Any, names: Container[str]) -> Any:
    if not isinstance(section, Mapping):
        return section
    return {name: value for name, value in section.items() if name not in names}


def _overridden(section: str, inherited: Any, own: Any) -> Any:
    if not isinstance(inherited, Mapping) or not isinstance(own, Mapping):
        return own
    merged = dict(inherited)
    for given, replaced in _REPLACES.get(section, ()):
        if any(own.get(name) is not None for name in given):
            merged |= {name: None for name in replaced if name in merged}
    return merged | {name: _overridden("", inherited.get(name), own[name]) for name in own}
