"""How every level of the workspace stands: fresh or stale, its error, size and last change."""

import json
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from lightkiln.errors import LightkilnError
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.lineage.staleness import NEVER_BAKED, changes_since_run, in_words
from lightkiln.project import layout
from lightkiln.project.check import LevelInputs
from lightkiln.project.code_digest import parsing_remembered
from lightkiln.project.faults import read_faults
from lightkiln.project.git import try_git
from lightkiln.project.level_graph import stages_of
from lightkiln.project.levels import level_values
from lightkiln.project.params import read_params

State = Literal["fresh", "stale", "failed"]


@dataclass(frozen=True)
class LevelStatus:
    level: str
    state: State
    why: str
    relative_l1: float | None = None
    mean_point_error: float | None = None
    bytes: int | None = None
    date: str = ""
    """Of the commit that first recorded the level's present weights."""
    commit: str = ""
    subject: str = ""

    @property
    def mib(self) -> float | None:
        return None if self.bytes is None else self.bytes / 2**20

    @property
    def last_change(self) -> str:
        return f"{self.date[:10]} {self.commit[:7]} {self.subject}".strip()


def level_statuses(root: Path) -> list[LevelStatus]:
    project, faults, graph = Snapshot(root), read_faults(root), read_params(root / layout.GRAPH)
    with chdir(root), parsing_remembered(layout.CODE_DIGESTS):
        inputs = LevelInputs(project.declared)
        return [_status(project.of(name), inputs, graph, faults) for name in project.levels]


def _status(
    level: Snapshot, inputs: LevelInputs, graph: dict[str, object], faults: dict[str, str]
) -> LevelStatus:
    state: State
    try:
        why = in_words(_changes(level, inputs.of(level.level), graph))
        state = "stale" if why else "fresh"
        if why and level.level in faults:
            state, why = "failed", faults[level.level]
    except LightkilnError as error:
        state, why = "failed", str(error)
    return recorded_status(level, state, why)


def recorded_status(level: Snapshot, state: State, why: str = "") -> LevelStatus:
    try:
        metrics = level.metrics
    except LightkilnError:
        return LevelStatus(level.level, state, why)
    return LevelStatus(
        level.level,
        state,
        why,
        metrics.get("quality.relative_l1"),
        metrics.get("quality.mean_point_error"),
        metrics.get("size.bytes"),
        *_last_change(level),
    )


def _changes(level: Snapshot, inputs: dict[str, bytes], graph: dict[str, object]) -> list[str]:
    if level.hash_of(layout.WEIGHTS) is None:
        return [NEVER_BAKED]
    stages = stages_of(graph, level_values(level.declared, level.level))
    ran = [stage for stage in stages if stage in level.stages]
    changes = changes_since_run(level, ran)
    changes += [f"{stage} has never run" for stage in stages if stage not in ran]
    if not changes:
        changes = [part for name in inputs for part in _changed_inputs(level, name, inputs[name])]
    outputs = (out["path"] for stage in ran for out in level.stages[stage].get("outs", ()))
    if not changes and not all((level.root / level.path(Path(p))).exists() for p in outputs):
        return ["its results are not in this clone; `dvc pull` fetches them"]
    return list(dict.fromkeys(changes))


def _changed_inputs(level: Snapshot, name: str, content: bytes) -> list[str]:
    if name == layout.LEVEL_PARAMS.name:
        return []
    old, new = level.read_json(layout.INPUTS / name), json.loads(content)
    words = {
        "files": "the scene's files changed",
        "settings": f"the settings of {Path(name).stem} changed",
        "code": "the installed lightkiln or its libraries changed",
    }
    return [words[part] for part in words if old.get(part) != new[part]]


def _last_change(level: Snapshot) -> tuple[str, str, str]:
    if (md5 := level.hash_of(layout.WEIGHTS)) is None:
        return "", "", ""
    lock, options = level.path(layout.LOCK).as_posix(), ("-1", f"-S{md5}", "--format=%cI%n%H%n%s")
    committed = md5.encode() in (try_git(level.root, "show", f"HEAD:./{lock}") or b"")
    if committed and (found := try_git(level.root, "log", *options, "--", lock)):
        date, commit, subject, *_ = found.decode(errors="replace").split("\n")
        return date, commit, subject
    return "", "", "not committed"
