"""Each added level's dvc.yaml, derived from the project's own.

DVC rewrites a pipeline's whole lock file after every stage, and for 50 levels in one file that
takes six seconds a stage. So each level is a pipeline of its own, with a lock file of its own.
"""

import functools
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_text
from lightkiln.formats.text import read_text
from lightkiln.project import layout
from lightkiln.project.levels import level_names, level_values
from lightkiln.project.params import read_params

HEADER = "# Made from ../../dvc.yaml by lightkiln. Edit that file; this one is written again.\n"
_IGNORED = "/*/data/\n/*/outputs/\n/*/sweeps/\n/*/.lightkiln/\n"
_OUTPUT_KINDS = ("outs", "metrics", "plots")
_UP = layout.ROOT_FROM_A_LEVEL.as_posix()


def write_level_graphs(root: Path, values: Mapping[str, Any]) -> list[Path]:
    """Bring every level's dvc.yaml up to date; returns those that changed."""
    names = level_names(values)[1:]
    changed = list(_retire_removed_levels(root, names))
    if not names:
        return changed
    graph = read_params(root / layout.GRAPH)
    require_levels(graph)
    if not (root / layout.LEVELS / ".gitignore").exists():
        write_text(root / layout.LEVELS / ".gitignore", _IGNORED)
    for name in names:
        own: Mapping[str, Any] = {}
        with suppress(LightkilnError):  # `check` reports it as the fault of this level alone.
            own = level_values(values, name)
        path, text = layout.level_folder(name) / layout.GRAPH, level_graph(graph, own)
        if not (root / path).is_file() or read_text(root / path) != text:
            if (root / path).is_file() and not _is_ours(root / path):
                raise LightkilnError(f"{path}: was not made by lightkiln; move it away")
            write_text(root / path, text)
            changed.append(path)
    return changed


def require_levels(graph: Mapping[str, Any]) -> None:
    if "level" not in graph.get("stages", {}):
        raise LightkilnError(
            f"{layout.GRAPH}: was made by an older lightkiln, before there were levels; run "
            "`lightkiln upgrade` first"
        )


def level_graph(graph: Mapping[str, Any], values: Mapping[str, Any]) -> str:
    """The stages come in an order that can be run, one to a line."""
    stages = {name: stage for name, stage in graph["stages"].items() if _runs(stage, values)}
    upstream = upstream_in({"stages": stages})
    made = [path for stage in stages.values() for path in outputs(stage)]
    moved = {
        name: _moved(name, stages[name], made, is_first=not upstream[name])
        for name in _in_order(upstream)
    }
    for stage in moved.values():
        # With the jobs' names alone here, a change to a job's settings leaves this file as it is.
        if (kind := _kind_of_job(stage)) and "${item" not in _one_line(stage):
            stage["foreach"] = dict.fromkeys(values[kind], "")
    used = dict.fromkeys(re.findall(r"\$\{\s*(\w+)", json.dumps(moved)))
    variables = [v if isinstance(v, Mapping) else f"{_UP}/{v}" for v in graph.get("vars", ())]
    variables += [{name: values[name]} for name in used if name in values]
    lines = [f"vars: {_one_line(variables)}"] * bool(variables)
    lines += ["stages:", *(f"  {name}: {_one_line(stage)}" for name, stage in moved.items())]
    lines += [f"plots: {_one_line(graph['plots'])}"] if "plots" in graph else []
    return HEADER + "\n".join(lines) + "\n"


def stages_of(graph: Mapping[str, Any], values: Mapping[str, Any]) -> list[str]:
    """The names of a level's stages, leaving out any that the user repeats with `foreach`."""
    names = []
    for name, stage in graph["stages"].items():
        if _runs(stage, values) and name != "check":
            kind = _kind_of_job(stage)
            names += [f"{name}@{job}" for job in values[kind]] if kind else []
            names += [name] * ("foreach" not in stage and "matrix" not in stage)
    return names


def own_stages(graph: Mapping[str, Any], root: Path) -> list[str]:
    """The scripts in stages/ that some stage follows through inputs/<script>.json."""
    paths = (Path(path) for stage in graph["stages"].values() for path in dependencies(stage))
    names = (path.stem for path in paths if path.parent == layout.INPUTS)
    return [name for name in names if (root / layout.STAGES / f"{name}.py").is_file()]


def dependencies(stage: Mapping[str, Any]) -> list[str]:
    return list(stage.get("do", stage).get("deps", ()))


def outputs(stage: Mapping[str, Any]) -> Iterator[str]:
    for kind in _OUTPUT_KINDS:
        for output in stage.get("do", stage).get(kind, ()):
            yield from output if isinstance(output, Mapping) else [output]


def _runs(stage: Mapping[str, Any], values: Mapping[str, Any]) -> bool:
    meta = stage.get("do", stage).get("meta")
    if isinstance(meta, Mapping) and meta.get("levels") is False:
        return False
    kind = _kind_of_job(stage)
    return not kind or (isinstance(values.get(kind), Mapping) and bool(values[kind]))


def _kind_of_job(stage: Mapping[str, Any]) -> str | None:
    found = re.fullmatch(r"\$\{(place|prt|envmap)\}", str(stage.get("foreach")))
    return found[1] if found else None


def upstream_in(graph: Mapping[str, Any]) -> dict[str, list[str]]:
    """Each stage of a dvc.yaml, with those whose outputs it reads."""
    made_by = {name: list(outputs(stage)) for name, stage in graph["stages"].items()}
    return {
        name: [
            maker
            for maker, made in made_by.items()
            if any(_overlap(dep, out) for dep in dependencies(stage) for out in made)
        ]
        for name, stage in graph["stages"].items()
    }


@functools.cache
def _overlap(one: str, other: str) -> bool:
    """Whether one path may be, or hold, the other. `${key}` stands for any job's name."""
    pairs = zip(PurePosixPath(one).parts, PurePosixPath(other).parts, strict=False)
    return all(a == b or _could_be(a, b) or _could_be(b, a) for a, b in pairs)


def _could_be(template: str, name: str) -> bool:
    start, opened, rest = template.partition("${")
    return bool(opened) and name.startswith(start) and name.endswith(rest.rpartition("}")[2])


def _in_order(upstream: Mapping[str, list[str]]) -> list[str]:
    order: list[str] = []

    def visit(name: str, waiting: tuple[str, ...]) -> None:
        if name not in (*order, *waiting):  # DVC reports a cycle itself.
            for earlier in upstream[name]:
                visit(earlier, (*waiting, name))
            order.append(name)

    for name in upstream:
        visit(name, ())
    return order


def _moved(name: str, stage: Mapping[str, Any], made: list[str], is_first: bool) -> dict[str, Any]:
    """The stage as it runs from a level's folder. What no stage makes stays at the root."""
    if "do" in stage:
        return {**stage, "do": _moved(name, stage["do"], made, is_first)}
    if "wdir" in stage:
        raise LightkilnError(
            f"{layout.GRAPH}: {name}: a stage with `wdir` cannot run for each level; "
            "give it `meta: {levels: false}`"
        )
    shared = [
        path
        for path in dependencies(stage)
        if not any(_overlap(path, own) for own in (layout.INPUTS.name, *made))
        and not re.match(r"/|\w+:", path)
    ]
    words = "|".join([r"stages[/\\]", r"[^\s\"]+\.py\b", *map(re.escape, shared)])

    def from_a_level(command: str) -> str:
        return re.sub(rf'(?<![^\s"=])(?!/|\w+:|-)(?={words})', f"{_UP}/", command)

    command = stage.get("cmd", "")
    moved = {key: value for key, value in stage.items() if key != "desc"}
    moved["cmd"] = (
        list(map(from_a_level, command)) if isinstance(command, list) else from_a_level(command)
    )
    moved["deps"] = [f"{_UP}/{path}" if path in shared else path for path in dependencies(stage)]
    moved["deps"] += [f"{_UP}/{layout.CHECKED.as_posix()}"] * is_first
    if "params" in stage:
        moved["params"] = _moved_params(stage["params"])
    return moved


def _moved_params(params: list[Any]) -> list[dict[str, Any]]:
    own = layout.LEVEL_PARAMS.as_posix()
    keys = [entry for entry in params if isinstance(entry, str)]
    return [{own: keys}] * bool(keys) + [
        {own if file == layout.PARAMS.name else f"{_UP}/{file}": names}
        for entry in params
        if isinstance(entry, Mapping)
        for file, names in entry.items()
    ]


def _one_line(value: object) -> str:
    """JSON is YAML too."""
    return json.dumps(value, ensure_ascii=False, default=str)


def _retire_removed_levels(root: Path, names: list[str]) -> Iterator[Path]:
    """DVC forgets a level that has left params.yaml. Its results are left where they are."""
    for path in (root / layout.LEVELS).glob(f"*/{layout.GRAPH}"):
        if path.parent.name not in names and _is_ours(path):
            path.unlink()
            yield path.relative_to(root)


def _is_ours(path: Path) -> bool:
    return read_text(path).startswith(HEADER)
