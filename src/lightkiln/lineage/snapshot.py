"""A project as one commit, or the workspace, recorded it. Nothing here touches the checkout."""

import codecs
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError

from lightkiln.errors import LightkilnError
from lightkiln.formats.text import read_text
from lightkiln.lineage.revisions import resolve
from lightkiln.project import layout
from lightkiln.project.git import git, try_git
from lightkiln.project.levels import level_names
from lightkiln.project.params import parse_params

LOCK = layout.LOCK
_BEHIND_THE_WEIGHTS = ("bake", "smooth", "jitter", "train")
_DESCRIPTION = "%H%x00%cI%x00%s"


@dataclass(frozen=True)
class Snapshot:
    root: Path
    commit: str | None = None
    """None for the workspace."""
    date: str = ""
    subject: str = ""
    level: str = layout.MAIN
    """Results, and the paths that name them, are those of this level."""

    @classmethod
    def at(cls, root: Path, revision: str) -> "Snapshot":
        if revision == "workspace":
            return cls(root)
        described = git(root, "log", "-1", f"--format={_DESCRIPTION}", resolve(root, revision))
        return cls(root, *described.split("\0"))

    def of(self, level: str) -> "Snapshot":
        return self if level == self.level else replace(self, level=level)

    @property
    def name(self) -> str:
        return self.commit[:10] if self.commit else "workspace"

    def path(self, path: Path) -> Path:
        """One of the level's paths, from the project's root."""
        return layout.level_folder(self.level) / path

    def read(self, path: Path) -> bytes | None:
        """A file of the level that git tracks."""
        return self.read_from_root(self.path(path))

    def read_from_root(self, path: Path) -> bytes | None:
        if self.commit:
            return try_git(self.root, "cat-file", "blob", f"{self.commit}:./{path.as_posix()}")
        return (self.root / path).read_bytes() if (self.root / path).is_file() else None

    @property
    def declared(self) -> dict[str, Any]:
        """The whole of params.yaml, whether or not it has been baked."""
        if self.commit is None:
            return parse_params(read_text(self.root / layout.PARAMS), layout.PARAMS)
        return _declared_at(self.root, self.commit)

    @property
    def levels(self) -> list[str]:
        return level_names(self.declared)

    @cached_property
    def stages(self) -> dict[str, Any]:
        try:
            return _stages_in(self.read(LOCK) or b"stages: {}")
        except (YAMLError, KeyError, TypeError) as error:
            lock = self.path(LOCK).as_posix()
            raise LightkilnError(
                f"{lock} of {self.name} is damaged or in conflict; if a git merge is unfinished, "
                "resolve it"
            ) from error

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
            used |= flattened(self.parameters_of(name))
        return used

    def parameters_of(self, stage: str) -> dict[str, Any]:
        """The sections that one stage ran with."""
        file = layout.PARAMS if self.level == layout.MAIN else layout.LEVEL_PARAMS
        return dict(self.stages.get(stage, {}).get("params", {}).get(file.as_posix(), {}))

    @cached_property
    def metrics(self) -> dict[str, Any]:
        paths = [Path(out["path"]) for out in self.outputs()]
        files = [path for path in paths if path.parent == layout.METRICS and path.suffix == ".json"]
        return flattened({path.stem: self.read_json(path) for path in sorted(files)})

    def inputs(self, kind: str) -> dict[str, str]:
        """Hashes of the stages' `files` or `code`, by name."""
        merged: dict[str, set[str]] = {}
        for stage in self.stages.values():
            for path in (Path(dependency["path"]) for dependency in stage.get("deps", ())):
                if path.parent == layout.INPUTS and path.suffix == ".json":
                    for name, digest in self.read_json(path).get(kind, {}).items():
                        merged.setdefault(name, set()).add(digest)
        return {name: " ".join(sorted(digests)) for name, digests in sorted(merged.items())}

    def read_json(self, path: Path) -> dict[str, Any]:
        try:
            return dict(json.loads(self.read(path) or b"{}"))
        except (ValueError, TypeError):
            return {}


def history(root: Path, level: str = layout.MAIN) -> list[Snapshot]:
    """Each commit on any branch, tag or experiment that changed the lock file, oldest first."""
    options = ("--all", "--full-history", "--date-order", "--reverse", f"--format={_DESCRIPTION}")
    lock = (layout.level_folder(level) / LOCK).as_posix()
    lines = git(root, "log", "--exclude=refs/stash", *options, "--", lock).split("\n")
    return [Snapshot(root, *line.split("\0")).of(level) for line in lines if line]


def recorded_levels(root: Path) -> list[str]:
    """Every level that has ever been baked, including those removed since."""
    pattern = f"{layout.LEVELS}/*/{LOCK}"
    options = ("--all", "--full-history", "--format=", "--name-only", "--relative")
    locks = [*map(Path, git(root, "log", *options, "--", pattern).split()), *root.glob(pattern)]
    return [layout.MAIN, *sorted({lock.parent.name for lock in locks})]


@lru_cache(maxsize=16)
def _declared_at(root: Path, commit: str) -> dict[str, Any]:
    content = Snapshot(root, commit).read(layout.PARAMS)
    if content is None:
        return {}
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")
    return parse_params(text, f"{layout.PARAMS} of {commit[:10]}")


@lru_cache(maxsize=256)
def _stages_in(lock: bytes) -> dict[str, Any]:
    """Most levels have the same lock file in one commit as in the next."""
    return dict(YAML(typ="safe").load(lock)["stages"])


def flattened(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in values.items():
        nested = isinstance(value, Mapping)
        flat |= flattened(value, f"{prefix}{name}.") if nested else {f"{prefix}{name}": value}
    return flat
