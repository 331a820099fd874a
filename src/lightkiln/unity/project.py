"""A Unity project on disk, read without an Editor."""

import json
import os
import re
from dataclasses import dataclass
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.formats.opening import read_head
from lightkiln.formats.text import read_text

PACKAGE_NAME = "com.lightkiln.gi"
VERSION_FILE = Path("ProjectSettings/ProjectVersion.txt")
MANIFEST = Path("Packages/manifest.json")
_OLDEST = (2022, 3)


@dataclass(frozen=True)
class UnityProject:
    root: Path

    @classmethod
    def holding(cls, path: Path) -> "UnityProject":
        """The project that `path` is, or lies in."""
        for folder in (path, *path.parents, *Path(os.path.abspath(path)).parents):
            if (folder / VERSION_FILE).is_file():
                return cls(folder)
        raise LightkilnError(f"{path}: is not in a Unity project: no {VERSION_FILE} was found")

    def version(self) -> str:
        path = self.root / VERSION_FILE
        found = re.search(r"^m_EditorVersion:\s*((\d+)\.(\d+)\.\w+)", read_text(path), re.M)
        if not found:
            raise LightkilnError(f"{path}: has no m_EditorVersion line")
        if (int(found[2]), int(found[3])) < _OLDEST:
            raise LightkilnError(f"{path}: Unity {found[1]} is too old; 2022.3 or later is needed")
        return found[1]

    def asset_path(self, scene: Path) -> str:
        """A scene's path as the Editor wants it."""
        read_head(scene)
        # Not resolved: Unity knows a scene in a linked folder by the link's name.
        return Path(os.path.relpath(scene, self.root)).as_posix()

    def listed_packages(self) -> dict[str, str]:
        path = self.root / MANIFEST
        if not path.is_file():
            return {}
        try:
            listed = json.loads(read_text(path)).get("dependencies", {})
            return {name: str(source) for name, source in listed.items()}
        except (ValueError, AttributeError) as error:
            raise LightkilnError(f"{path}: not a package manifest: {error}") from None

    def local_packages(self) -> dict[str, Path]:
        """Packages whose files can change without the manifest changing, by name."""
        packages = self.root / "Packages"
        folders = {
            name: packages / source.removeprefix("file:")
            for name, source in self.listed_packages().items()
            if source.startswith("file:")
        }
        for description in sorted(packages.glob("*/package.json")):
            named = re.search(r'"name"\s*:\s*"([a-z0-9._-]+)"', read_text(description))
            folders[named[1] if named else description.parent.name] = description.parent
        return {name: folder for name, folder in folders.items() if folder.exists()}

    def has_package(self) -> bool:
        return PACKAGE_NAME in self.local_packages() or PACKAGE_NAME in self.listed_packages()
