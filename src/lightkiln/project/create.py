"""Making a new project from the files that this repository itself runs on."""

from pathlib import Path
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_bytes
from lightkiln.progress import note, say, warn
from lightkiln.project import layout, template
from lightkiln.project.bundled import bundled_path
from lightkiln.project.edit_params import edit_params
from lightkiln.project.git import git, try_git
from lightkiln.project.scene_paths import as_written, copy_in, repository_of, unity_project_of
from lightkiln.settings.importing import ImportSettings

_DEMO_SCENE = "scenes/atrium.glb"


def create_project(
    folder: Path,
    scene: Path | None = None,
    importing: ImportSettings | None = None,
    copy: bool = False,
) -> None:
    names = [*template.names(), *template.DVC_SETUP, *([] if scene else [_DEMO_SCENE])]
    if folder.exists() and not folder.is_dir():
        raise LightkilnError(f"{folder}: is a file, not a folder")
    if taken := [name for name in names if (folder / name).exists()]:
        raise LightkilnError(f"{folder}: already has {taken[0]}; nothing was changed")
    git(Path.cwd(), "version")
    importing = importing or ImportSettings()
    changes, comments = importing.model_dump(mode="json", exclude_unset=True), dict[str, str]()
    if scene:
        found, comments = scene_settings(scene, folder, importing, copy)
        changes |= found
        if _is_unity_scene(scene):
            # The template's sky would take the place of the scene's own.
            changes["sky"] = None
    game = unity_project_of(folder) or (scene and unity_project_of(scene))
    if game and "axes" not in changes:
        changes["axes"] = "unity"
        note(f"params.yaml has scene.axes: unity, to line up with the Unity project {game}")
    if game and folder.resolve().is_relative_to(game / "Assets"):
        warn(
            f"Unity will import all that is baked in {folder}, because it is inside Assets; a "
            "folder beside Assets is better"
        )

    for name in names:
        write_bytes(folder / name, bundled_path(name).read_bytes())
    for name in template.LINE_LISTS:
        theirs = (folder / name).read_bytes() if (folder / name).exists() else b""
        # Later lines win, and the user's must.
        write_bytes(folder / name, bundled_path(name).read_bytes(), theirs)
    template.write_origin(folder, template.installed())
    if changes:
        comments = {f"scene.{name}": comment for name, comment in comments.items()}
        edit_params(folder / layout.PARAMS, {"scene": changes}, comments)
    _put_under_git(folder, [*names, *template.LINE_LISTS, template.ORIGIN.name])


def scene_settings(
    scene: Path, root: Path, importing: ImportSettings, copy: bool
) -> tuple[dict[str, Any], dict[str, str]]:
    """The `scene` section's values that the file decides, and a comment for each guess."""
    if _is_unity_scene(scene):
        if not scene.is_file():
            raise LightkilnError(f"{scene}: no such file")
        if copy:
            raise LightkilnError(f"{scene}: a Unity scene cannot be copied out of its project")
        return {"path": as_written(scene, root), "axes": "unity"}, {}
    from lightkiln.scene.load import import_and_guess, scene_files

    values, comments = {}, {}
    for guess in import_and_guess(scene, importing)[1]:
        values[guess.setting] = guess.value
        comment = f"a guess: {guess.cause}; if not, write {guess.otherwise}"
        comments[guess.setting] = comment
        note(f"params.yaml has scene.{guess.setting}: {guess.value}, {comment}")
    if copy:
        scene = copy_in(scene_files(scene, importing), root)
    return {"path": as_written(scene, root), **values}, comments


def _is_unity_scene(scene: Path) -> bool:
    return scene.suffix.lower() == ".unity"


def _put_under_git(folder: Path, names: list[str]) -> None:
    if repository_of(folder.resolve()) != folder.resolve() or (folder / ".git").exists():
        say("the folder is in a git repository already: commit the new files when you are ready")
        return
    git(folder, "init", "--quiet")
    git(folder, "add", "--force", "--", *names)
    if try_git(folder, "commit", "--quiet", "--message", template.FIRST_COMMIT) is None:
        say("the files are staged, not committed: set git's user.name and user.email, then commit")
