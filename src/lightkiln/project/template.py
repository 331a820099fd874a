"""The files that `init` hands out, and a project's record of how they were when it got them."""

import json
from collections.abc import Mapping
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_json
from lightkiln.formats.text import read_text
from lightkiln.project.bundled import bundled_path

ORIGIN = Path(".lightkiln-template.json")
"""`upgrade` tells the user's edits from our changes by it."""
FIRST_COMMIT = "Start a lightkiln project"
DVC_SETUP = (".dvc/config", ".dvc/.gitignore")
LINE_LISTS = (".gitignore", ".gitattributes", ".dvcignore")
"""A folder that is already a repository may have these; lines are added to them."""
SCRIPT_FOLDERS = ("stages", "flows")


def names() -> list[str]:
    scripts = (path for folder in SCRIPT_FOLDERS for path in bundled_path(folder).glob("*.py"))
    return ["dvc.yaml", "params.yaml", *sorted(f"{p.parent.name}/{p.name}" for p in scripts)]


def installed() -> dict[str, str]:
    return {name: read_text(bundled_path(name)) for name in (*names(), *LINE_LISTS)}


def read_origin(path: Path) -> dict[str, str]:
    try:
        return {name: "\n".join(lines) for name, lines in json.loads(read_text(path)).items()}
    except (ValueError, TypeError, AttributeError):
        raise LightkilnError(f"{path}: is damaged; restore it with git") from None


def write_origin(root: Path, files: Mapping[str, str]) -> None:
    write_json(root / ORIGIN, {name: text.split("\n") for name, text in sorted(files.items())})
