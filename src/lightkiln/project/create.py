"""Making a new project from the files that this repository itself runs on."""

from pathlib import Path
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_bytes
from lightkiln.progress import note, say
from lightkiln.project import layout
from lightkiln.project.bundled import bundled_path
from lightkiln.project.edit_params import edit_params
from lightkiln.project.git import git, try_git
from lightkiln.settings.importing import ImportSettings

_DEMO_SCENE = "scenes/atrium.glb"
_TEMPLATE = ("dvc.yaml", "params.yaml", ".dvc/config", ".dvc/.gitignore")
# A folder that is already a repository may have these; lines are added to them.
_LINE_LISTS = (".gitignore", ".gitattributes", ".dvcignore")
_SCRIPT_FOLDERS = ("stages", "flows")


def create_project(
    folder: Path, scene: Path | None = None, importing: ImportSettings | None = None
) -> None:
    names = [*_TEMPLATE, *([] if scene else [_DEMO_SCENE])]
    for scripts in _SCRIPT_FOLDERS:
        names += sorted(f"{scripts}/{path.name}" for path in bundled_path(scripts).glob("*.py"))
    if folder.exists() and not folder.is_dir():
        raise LightkilnError(f"{folder}: is a file, not a folder")
    if taken := [name for name in names if (folder / name).exists()]:
        raise LightkilnError(f"{folder}: already has {taken[0]}; nothing was changed")
    importing = importing or ImportSettings()
    changes, comments = importing.model_dump(mode="json", exclude_unset=True), dict[str, str]()
    if scene:
        changes, comments = _settings_for(scene, folder, importing)
    git(Path.cwd(), "version")

    for name in names:
        write_bytes(folder / name, bundled_path(name).read_bytes())
    for name in _LINE_LISTS:
        theirs = (folder / name).read_bytes() if (folder / name).exists() else b""
        # Later lines win, and the user's must.
        write_bytes(folder / name, bundled_path(name).read_bytes(), theirs)
    if changes:
        edit_params(folder / layout.PARAMS, {"scene": changes}, comments)
    _put_under_git(folder, [*names, *_LINE_LISTS])


def _settings_for(
    scene: Path, folder: Path, importing: ImportSettings
) -> tuple[dict[str, Any], dict[str, str]]:
    """The `scene` section's values, and a comment for each that is a guess."""
    given = importing.model_dump(mode="json", exclude_unset=True)
    if scene.suffix.lower() == ".unity":
        if not scene.is_file():
            raise LightkilnError(f"{scene}: no such file")
        return {**given, "path": _as_written(scene, folder), "axes": "unity"}, {}
    from lightkiln.scene.load import import_and_guess

    comments = {}
    for guess in import_and_guess(scene, importing)[1]:
        given[guess.setting] = guess.value
        comment = f"a guess: {guess.cause}; if not, write {guess.otherwise}"
        comments[f"scene.{guess.setting}"] = comment
        note(f"params.yaml has scene.{guess.setting}: {guess.value}, {comment}")
    return {**given, "path": _as_written(scene, folder)}, comments


def _as_written(path: Path, folder: Path) -> str:
    path, folder = path.resolve(), folder.resolve()
    if path.is_relative_to(folder):
        return path.relative_to(folder).as_posix()
    say(f"{path} stays where it is; move it into the project for other machines to find it")
    return path.as_posix()


def _put_under_git(folder: Path, names: list[str]) -> None:
    in_a_repository = try_git(folder, "rev-parse", "--show-toplevel") is not None
    if in_a_repository and try_git(folder, "check-ignore", "-q", "dvc.yaml") is None:
        say("the folder is in a git repository already: commit the new files when you are ready")
        return
    git(folder, "init", "--quiet")
    git(folder, "add", "--force", "--", *names)
    if try_git(folder, "commit", "--quiet", "--message", "Start a lightkiln project") is None:
        say("the files are staged, not committed: set git's user.name and user.email, then commit")
