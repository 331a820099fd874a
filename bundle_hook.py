"""Packs the top-level project files and the Unity package into the wheel."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

BUNDLED = (
    ".dvc/.gitignore",
    ".dvc/config",
    ".dvcignore",
    ".gitattributes",
    ".gitignore",
    "dvc.yaml",
    "flows",
    "params.yaml",
    "scenes/atrium.glb",
    "stages",
    "unity",
)


class BundleHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # An editable install reads them from the checkout, where they stay current.
        if version != "editable":
            for name in BUNDLED:
                source = str(Path(self.root, name))
                build_data["force_include"][source] = f"lightkiln/_bundled/{name}"
