"""The order of a run over every level, whoever takes its steps: the command line or Prefect."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from lightkiln.errors import LightkilnError
from lightkiln.project import layout
from lightkiln.project.faults import read_faults, write_faults
from lightkiln.project.level_graph import upstream_in
from lightkiln.project.levels import level_names
from lightkiln.project.params import read_params
from lightkiln.runs.stages import (
    Log,
    changed_stages,
    run_in_order,
    run_level,
    stage_graph,
    target,
)

Graph = dict[str, list[str]]
_CHECK: Graph = {"check": []}


class Steps(Protocol):
    """Both yield each name as it ends, with whether DVC had its result already."""

    def stages(self, graph: Graph, due: set[str]) -> Iterator[tuple[str, bool]]:
        """Stages of the project's own dvc.yaml, in order. Only those in `due` can need work."""

    def levels(self, names: list[str]) -> Iterator[tuple[str, bool | LightkilnError]]:
        """Added levels. One that fails yields its error."""


@dataclass
class Outcome:
    levels: list[str]
    stages: dict[str, str] = field(default_factory=dict)
    """`ran`, `cached` or `failed`. An added level is the one stage `level@NAME`."""
    faults: dict[str, str] = field(default_factory=dict)

    def note(self, ended: Iterable[tuple[str, bool]]) -> None:
        for name, cached in ended:
            self.stages[name] = "cached" if cached else "ran"

    def levels_that_ran(self) -> list[str]:
        ran = [name for name, result in self.stages.items() if result == "ran" and name != "check"]
        ran = [name for name in ran if not name.startswith("deliver@")]
        levels = (
            name.partition("@")[2] if name.startswith("level@") else layout.MAIN for name in ran
        )
        return list(dict.fromkeys(levels))

    def raise_faults(self) -> None:
        if self.faults:
            raise LightkilnError(by_level(self.faults, self.levels))


class InThisProcess:
    """Takes the steps with as few starts of DVC as can be."""

    def __init__(self, root: Path, log: Log) -> None:
        self._root, self._log = root, log

    def stages(self, graph: Graph, due: set[str]) -> Iterator[tuple[str, bool]]:
        targets = [target(name) for name in graph if name in due]
        cached = not targets or run_in_order(self._root, targets, self._log)
        return ((name, cached or name not in due) for name in graph)

    def levels(self, names: list[str]) -> Iterator[tuple[str, bool | LightkilnError]]:
        for name in names:
            try:
                yield name, run_level(self._root, name, self._log)
            except LightkilnError as error:
                yield name, error


def bake_everything(
    root: Path, steps: Steps, delivers: bool = True, only: str | None = None
) -> Outcome:
    """A fault of one level is returned, and one of the whole project is raised."""
    graph = stage_graph(root)
    outcome = Outcome(level_names(read_params(root / layout.PARAMS)))
    outcome.note(steps.stages(_CHECK, {"check"}))
    faults = read_faults(root)
    wanted = [only] if only else outcome.levels
    outcome.faults |= {name: faults[name] for name in wanted if name in faults}
    changed = changed_stages(root, *([target(""), target("", only)] if only else []))
    at_the_root = changed.get(layout.MAIN, set())

    of_levels = {f"level@{name}" for name in outcome.levels}
    last = _with_all_downstream(graph, of_levels | {s for s in graph if s.startswith("deliver@")})
    own = {name: graph[name] for name in graph if name not in last and name != "check"}
    if layout.MAIN in wanted and layout.MAIN not in faults:
        try:
            outcome.note(steps.stages(own, _with_all_downstream(own, at_the_root)))
        except LightkilnError as error:
            outcome.faults[layout.MAIN] = str(error)

    added = [name for name in wanted if name != layout.MAIN and name not in faults]
    outcome.note((f"level@{name}", True) for name in added)
    stale = [name for name in added if name in changed or f"level@{name}" in at_the_root]
    for name, result in steps.levels(stale):
        if isinstance(result, LightkilnError):
            outcome.faults[name] = str(result)
        else:
            outcome.note([(f"level@{name}", result)])
    outcome.stages |= {f"level@{name}": "failed" for name in outcome.faults if name != layout.MAIN}
    write_faults(root, faults | outcome.faults)

    skipped = of_levels | {s for s in graph if s.startswith("deliver@") and not delivers}
    rest = {name: graph[name] for name in graph if name in last - skipped}
    if rest and not outcome.faults and not only:
        outcome.note(steps.stages(rest, set(rest)))
    return outcome


def bake_targets(
    root: Path, steps: Steps, targets: Iterable[str], level: str, log: Log
) -> dict[str, str]:
    """Some stages of one level, and all that they need."""
    graph, outcome = stage_graph(root), Outcome([level])
    outcome.note(steps.stages(_CHECK, {"check"}))
    if fault := read_faults(root).get(level):
        raise LightkilnError(fault)
    if level != layout.MAIN:
        graph = upstream_in(read_params(root / layout.level_folder(level) / layout.GRAPH))
    wanted = set(targets)
    for name in reversed(graph):
        wanted.update(graph[name] if name in wanted else ())
    graph = {name: graph[name] for name in graph if name in wanted and name != "check"}
    named = [target(name, level) for name in graph]
    if level != layout.MAIN:
        outcome.note([(f"level@{level}", run_in_order(root, named, log))])
    elif named:
        due = changed_stages(root, *named).get(level, set())
        outcome.note(steps.stages(graph, _with_all_downstream(graph, due)))
    return outcome.stages


def by_level(faults: dict[str, str], levels: list[str]) -> str:
    """A project with only its own scene never hears of levels."""
    if len(levels) == 1:
        return "; ".join(faults.values())
    lines = [f"level {name}: {fault}" for name, fault in faults.items()]
    return "\n".join([f"{len(faults)} of {len(levels)} levels failed", *lines])


def _with_all_downstream(graph: Graph, stages: set[str]) -> set[str]:
    found = stages & graph.keys()
    for name, upstream in graph.items():
        if found.intersection(upstream):
            found.add(name)
    return found
