"""How params.yaml names a user's files, so that every clone finds the committed ones."""

import filecmp
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import atomic_path
from lightkiln.progress import say, warn
from lightkiln.project import layout
from lightkiln.project.edit_params import edit_params
from lightkiln.project.git import try_git
from lightkiln.project.levels import level_names
from lightkiln.project.params import read_params
from lightkiln.project.paths import paths_in
from lightkiln.project.validation import valid_params
from lightkiln.unity.project import UnityProject

_COPIES = Path("scenes")


def as_written(path: Path, root: Path) -> str:
    """Relative, unless the file is somewhere that does not travel with the project."""
    path, root, game = path.resolve(), root.resolve(), unity_project_of(root)
    if path.is_relative_to(repository_of(root)):
        return _relative(path, root)
    warn(
        f"{path} is outside the project's repository, so git records no versions of it and other "
        "machines will not find it. Give --copy to copy it in, or keep both in one repository"
    )
    return _relative(path, root) if game and path.is_relative_to(game) else path.as_posix()


def copy_in(files: list[Path], root: Path) -> Path:
    """Copy a scene, which comes first, with the files that it refers to; returns the copy."""
    files = [file.resolve() for file in files]
    if all(file.is_relative_to(repository_of(root.resolve())) for file in files):
        return files[0]
    common = Path(os.path.commonpath([file.parent for file in files]))
    stem = files[0].stem
    for attempt in count(0 if len(files) == 1 else 1):
        folder = root / _COPIES / {0: "", 1: stem}.get(attempt, f"{stem}-{attempt}")
        copies = {file: folder / file.relative_to(common) for file in files}
        if all(filecmp.cmp(a, b, shallow=False) for a, b in copies.items() if b.exists()):
            break
    for file, copy in copies.items():
        with atomic_path(copy) as scratch:
            shutil.copyfile(file, scratch)
    say(f"copied {files[0].name} to {copies[files[0]]}; from now on, edit or replace the copy")
    return copies[files[0]]


def repository_of(root: Path) -> Path:
    """The top of the repository that has the project, or will have it."""
    existing = next(folder for folder in (root, *root.parents) if folder.is_dir())
    top = try_git(existing, "rev-parse", "--show-toplevel")
    if top is None or try_git(existing, "check-ignore", "-q", root / layout.GRAPH) is not None:
        return root
    return Path(os.fsdecode(top).strip()).resolve()


def unity_project_of(path: Path) -> Path | None:
    with suppress(LightkilnError):
        return UnityProject.holding(path.resolve()).root
    return None


def make_paths_relative(params: Path, root: Path) -> list[str]:
    """Rewrite each absolute path into `root`'s repository; returns the settings' names."""
    changes = relative_paths(read_params(params), root)
    if changes:
        edit_params(params, changes)
    return [f"{section}.{key}" for section in changes for key in changes[section]]


def relative_paths(values: Mapping[str, Any], root: Path) -> dict[str, dict[str, Any]]:
    root, changes = root.resolve(), dict[str, dict[str, Any]]()
    top = repository_of(root)

    def relative(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(relative, value))
        ours = Path(value).is_absolute() and Path(value).resolve().is_relative_to(top)
        return _relative(Path(value).resolve(), root) if ours else value

    for level in level_names(values):
        within = () if level == layout.MAIN else ("levels", level)
        with suppress(LightkilnError):  # `check` reports bad settings.
            for name, _ in paths_in(valid_params(values, level)):
                value: Any = values
                for key in (*within, *name):
                    value = value.get(key) if isinstance(value, Mapping) else None
                if value is not None and relative(value) != value:
                    section = ".".join((*within, *name[:-1]))
                    changes.setdefault(section, {})[name[-1]] = relative(value)
    return changes


def _relative(path: Path, root: Path) -> str:
    return Path(os.path.relpath(path, root)).as_posix()
