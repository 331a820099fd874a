"""Finding the Unity Editor of a given version on Windows, macOS and Linux."""

import json
import os
import platform
import shutil
from contextlib import suppress
from pathlib import Path

from lightkiln.errors import LightkilnError

EDITOR_VARIABLE = "UNITY_EDITOR"

_MAC_APPLICATIONS = Path("/Applications")
_EXECUTABLES = {
    "Windows": "Editor/Unity.exe",
    "Darwin": "Unity.app/Contents/MacOS/Unity",
    "Linux": "Editor/Unity",
}


def find_editor(version: str, chosen: str | None = None) -> Path:
    """`chosen`, else $UNITY_EDITOR, else Hub's copy of exactly `version`.

    Another version is never picked, as opening a project with it would upgrade the project.
    """
    named = chosen or os.environ.get(EDITOR_VARIABLE)
    if named:
        return _executable(named, "unity.editor" if chosen else EDITOR_VARIABLE)
    installed = installed_editors()
    if version not in installed:
        raise LightkilnError(
            f"no Unity Editor {version} was found (installed: {', '.join(installed) or 'none'}). "
            f"Install it with Unity Hub, or name its executable in {EDITOR_VARIABLE} or "
            "unity.editor"
        )
    return installed[version]


def installed_editors() -> dict[str, Path]:
    """Executables by version, from Hub's usual folder and the one chosen in its preferences."""
    executable = _EXECUTABLES.get(platform.system(), _EXECUTABLES["Linux"])
    found = {}
    for folder in _hub_folders():
        for path in folder.glob(f"*/{executable}"):
            # On a Mac, Hub adds the processor to the name of an Editor that is not native.
            found[path.relative_to(folder).parts[0].split("-")[0]] = path
    return dict(sorted(found.items()))


def _hub_folders() -> list[Path]:
    home, variable = Path.home(), os.environ.get
    match platform.system():
        case "Windows":
            usual = Path(variable("PROGRAMFILES", "C:/Program Files"))
            preferences = Path(variable("APPDATA", home / "AppData/Roaming"))
        case "Darwin":
            usual, preferences = _MAC_APPLICATIONS, home / "Library/Application Support"
        case _:
            usual, preferences = home, Path(variable("XDG_CONFIG_HOME", home / ".config"))
    folders = [usual / "Unity/Hub/Editor"]
    with suppress(OSError, ValueError, TypeError):
        if second := json.loads((preferences / "UnityHub/secondaryInstallPath.json").read_bytes()):
            folders.append(Path(second))
    return folders


def _executable(named: str, source: str) -> Path:
    """Users name the executable, a command, the .app bundle or the version's folder."""
    path = Path(named.strip().strip('"')).expanduser()
    within = ["Contents/MacOS/Unity", "Unity.exe", "Unity", *_EXECUTABLES.values()]
    # Before Python 3.12, `which` takes only text on Windows.
    on_path = Path(shutil.which(str(path)) or path)
    for candidate in (path, *(path / name for name in within), on_path):
        if candidate.is_file():
            return candidate.absolute()
    raise LightkilnError(f"no Unity Editor was found at {named}, which {source} names")
