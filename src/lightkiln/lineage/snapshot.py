"""A project as one commit, or the workspace, recorded it. Nothing here touches the checkout."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError

from lightkiln.errors import LightkilnError
from lightkiln.project import layout
from lightkiln.project.git import find_commit, git, try_git

LOCK = Path("dvc.lock")
_BEHIND_THE_WEIGHTS = ("bake", "smooth", "jitter", "train")
_DESCRIPTION = "%H%x00%cI%x00%s"


@dataclass(frozen=True)
class Snapshot:
    root: Path
    commit: str | None = None
    """None for the workspace."""
    date: str = ""
    subject: str = ""

    @classmethod
    def at(cls, root: Path, revision: str) -> "Snapshot":
        if revision == "workspace":
            return cls(root)
        commit = find_commit(root, revision)
        if commit is None:
            raise LightkilnError(f"{revision}: neither a file nor a git revision of {root}")
        return cls(root, *git(root, "log", "-1", f"--format={_DESCRIPTION}", commit).split("\0"))

    @property
    def name(self) -> str:
        return self.commit[:10] if self.commit else "workspace"

    def read(self, path: Path) -> bytes | None:
        """A file that git tracks."""
        if self.commit:
            return try_git(self.root, "cat-file", "blob", f"{self.commit}:./{path.as_posix()}")
        return (self.root / path).read_bytes() if (self.root / path).is_file() else None

    @cached_property
    def stages(self) -> dict[str, Any]:
        try:
            return dict(YAML(typ="safe").load(self.read(LOCK) or b"stages: {}")["stages"])
        except (YAMLError, KeyError, TypeError) as error:
            raise LightkilnError(f"{LOCK} of {self.name} is damaged or in conflict") from error

    def outputs(self) -> Iterator[dict[str, Any]]:
        for stage in self.stages.values():
            yield from stage.get("outs", ())

    def hash_of(self, path: Path) -> str | None:
        """The MD5 under which DVC keeps an output; a folder's ends in `.dir`."""
        return next((out["md5"] for out in self.outputs() if out["path"] == path.as_posix()), None)

    @cached_property
    def parameters(self) -> dict[str, Any]:
        """Those that the stages really ran with, which params.yaml may have moved on from."""
        used: dict[str, Any] = {}
        # After a partial run the stages can disagree; those behind the weights have the last word.
        for name in sorted(self.stages, key=lambda name: name in _BEHIND_THE_WEIGHTS):
            stage = self.stages[name]
            used |= flattened(stage.get("params", {}).get(layout.PARAMS.name, {}))
        return used

    @cached_property
    def metrics(self) -> dict[str, Any]:
        paths = [Path(out["path"]) for out in self.outputs()]
        files = [path for path in paths if path.parent == layout.METRICS and path.suffix == ".json"]
        return flattened({path.stem: self._json(path) for path in sorted(files)})

    def inputs(self, kind: str) -> dict[str, str]:
        """Hashes of the stages' `files` or `code`, by name."""
        merged: dict[str, set[str]] = {}
        for stage in self.stages.values():
            for path in (Path(dependency["path"]) for dependency in stage.get("deps", ())):
                if path.parent == layout.INPUTS:
                    for name, digest in self._json(path).get(kind, {}).items():
                        merged.setdefault(name, set()).add(digest)
        return {name: " ".join(sorted(digests)) for name, digests in sorted(merged.items())}

    def _json(self, path: Path) -> dict[str, Any]:
        try:
            return dict(json.loads(self.read(path) or b"{}"))
        except (ValueError, TypeError):
            return {}


def history(root: Path) -> list[Snapshot]:
    """Each commit on any branch, tag or experiment that changed the lock file, oldest first."""
    options = ("--all", "--full-history", "--date-order", "--reverse", f"--format={_DESCRIPTION}")
    lines = git(root, "log", "--exclude=refs/stash", *options, "--", LOCK).split("\n")
    return [Snapshot(root, *line.split("\0")) for line in lines if line]


def flattened(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in values.items():
        nested = isinstance(value, Mapping)
        flat |= flattened(value, f"{prefix}{name}.") if nested else {f"{prefix}{name}": value}
    return flat
