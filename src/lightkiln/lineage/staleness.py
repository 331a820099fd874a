"""Whether recorded results were made from the settings and files that are beside them."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.lineage.snapshot import Snapshot, flattened
from lightkiln.lineage.sources import source_differs
from lightkiln.project import layout
from lightkiln.project.code_digest import script_digest
from lightkiln.project.levels import level_values

NEVER_BAKED = "it has never been baked"


def changes_since_bake(record: Snapshot, sources: Snapshot | None = None) -> list[str]:
    """What has changed since `record`'s weights were made, in words; nothing if they are fresh.

    The settings and scene are those of `sources`, by default the same revision. The installed
    library does not count, since a revision does not say which one it was meant for.
    """
    if record.hash_of(layout.WEIGHTS) is None:
        return [NEVER_BAKED]
    return changes_since_run(record, behind_the_weights(record), sources)


def changes_since_run(
    record: Snapshot, stages: list[str], sources: Snapshot | None = None
) -> list[str]:
    sources = sources or record
    declared = sources.declared
    if record.level not in sources.levels:
        return [f"{layout.PARAMS} has no such level"]
    values = level_values(declared, record.level)
    edits, unfinished, files = [], [], dict[str, str]()
    for stage in stages:
        edits += _changed_settings(record.parameters_of(stage), values)
        for path, md5 in _dependencies(record, stage).items():
            if path.parent != layout.INPUTS or path.suffix != ".json":
                continue
            content = record.read(path)
            if content is None or _md5(content) != md5:
                unfinished.append(f"{stage} has not run since {path.as_posix()} changed")
                continue
            inputs = json.loads(content)
            files |= inputs.get("files", {})
            edits += _changed_scripts(inputs.get("code", {}), sources)
            edits += _changed_unity(inputs.get("settings", {}), values)
    edits += (name for name, digest in files.items() if source_differs(sources, name, digest))
    changed = [f"{name} changed" for name in dict.fromkeys(edits)]
    return changed + (unfinished + broken_links(record, stages))[:1] + _replaced_weights(record)


def behind_the_weights(record: Snapshot) -> list[str]:
    makers = {out["path"]: name for name, s in record.stages.items() for out in s.get("outs", ())}
    found, pending = set(), [layout.WEIGHTS]
    while pending:
        stage = makers.get(pending.pop().as_posix())
        if stage and stage not in found:
            found.add(stage)
            pending += _dependencies(record, stage)
    return [stage for stage in record.stages if stage in found]


def broken_links(record: Snapshot, stages: list[str]) -> list[str]:
    """A run that stopped half way leaves later stages with results of an earlier bake."""
    return [
        f"{stage} has not run since {path.as_posix()} changed"
        for stage in stages
        for path, md5 in _dependencies(record, stage).items()
        if record.hash_of(path) not in (None, md5)
    ]


def in_words(changes: list[str], most: int = 3) -> str:
    rest = [f"and {len(changes) - most} more"] * (len(changes) > most)
    return ", ".join(changes[:most] + rest)


def _dependencies(record: Snapshot, stage: str) -> dict[Path, str]:
    return {Path(dep["path"]): dep.get("md5") for dep in record.stages[stage].get("deps", ())}


def _changed_settings(used: Mapping[str, Any], values: Mapping[str, Any]) -> list[str]:
    old = flattened(used)
    new = {
        name: value
        for name, value in flattened(values).items()
        if any(name == key or name.startswith(f"{key}.") for key in used)
    }
    return [name for name in old | new if old.get(name) != new.get(name)]


def _changed_unity(recorded: Mapping[str, Any], values: Mapping[str, Any]) -> list[str]:
    now = values.get("unity") or {}
    used = recorded.get("unity", {})
    return [f"unity.{name}" for name in used if now.get(name, used[name]) != used[name]]


def _changed_scripts(code: Mapping[str, str], sources: Snapshot) -> Iterator[str]:
    for name, digest in code.items():
        if name.endswith(".py") and (source := sources.read_from_root(layout.STAGES / name)):
            try:
                same = script_digest(source) == digest
            except LightkilnError:
                same = False
            if not same:
                yield (layout.STAGES / name).as_posix()


def _replaced_weights(record: Snapshot) -> list[str]:
    present = None if record.commit else record.read(layout.WEIGHTS)
    if present is None or _md5(present) == record.hash_of(layout.WEIGHTS):
        return []
    return [f"{record.path(layout.WEIGHTS).as_posix()} was replaced"]


def _md5(content: bytes) -> str:
    return hashlib.md5(content, usedforsecurity=False).hexdigest()
