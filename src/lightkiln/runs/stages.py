"""Running the stages of dvc.yaml one at a time, with their output and whether they were cached."""

import json
import os
import re
import subprocess
from collections import deque
from collections.abc import Callable
from graphlib import TopologicalSorter
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.project import layout
from lightkiln.project.dvc_library import upstream_stages
from lightkiln.project.dvc_process import DVC, dvc_environment
from lightkiln.project.edit_params import save_as_utf8
from lightkiln.project.faults import KEEP_GOING
from lightkiln.project.level_graph import write_level_graphs
from lightkiln.project.params import read_params
from lightkiln.runs.orphans import adopted

Log = Callable[[str], object]

_KILLED = (
    *(-9, 128 + 9, -15, 128 + 15),  # SIGKILL and SIGTERM, as Python and as a shell report them
    0xFFFFFFFF,  # Windows: Stop-Process
    0x40010004,  # Windows: its session ended
    0xC000013A,  # Windows: its console was closed
    0xC0000017,  # Windows: out of memory
    0xC000012D,  # Windows: the paging file is full
)
_KILLED_CODES = {*_KILLED, *(code - 2**32 for code in _KILLED if code >= 2**31)}
# A lock that someone else holds, Unity's licence server, a remote's network.
_TRANSIENT = re.compile(
    r"unable to acquire lock|is busy|licen[sc]e|already open"
    r"|timed out|connection (reset|refused|error|aborted)|temporar(y|ily)|failed to upload",
    re.IGNORECASE,
)
_LINES_KEPT = 200


class TransientError(LightkilnError):
    """A failure that may pass by itself."""


def prepare(root: Path) -> None:
    """Put right what DVC reads before it runs any stage, `check` included."""
    save_as_utf8(root / layout.PARAMS)
    write_level_graphs(root, read_params(root / layout.PARAMS))


def stage_graph(root: Path) -> dict[str, list[str]]:
    """Each stage with those that it waits for, in an order that can be run."""
    prepare(root)
    upstream = {name: sorted(earlier) for name, earlier in upstream_stages(root).items()}
    return {name: upstream[name] for name in TopologicalSorter(upstream).static_order()}


def target(stage: str, level: str = layout.MAIN) -> str:
    """How DVC's commands name a stage; with no stage, all those of the level."""
    return f"{(layout.level_folder(level) / layout.GRAPH).as_posix()}:{stage}".rstrip(":")


def run_stage(root: Path, stage: str, log: Log) -> bool:
    """Bring one stage up to date. True if DVC had its result already."""
    return run_in_order(root, [target(stage)], log)


def run_level(root: Path, level: str, log: Log) -> bool:
    """Bring an added level up to date, once `check` has run. True if DVC had all its results."""
    return run_in_order(root, [target("", level), target(f"level@{level}")], log)


def run_in_order(root: Path, targets: list[str], log: Log) -> bool:
    """Naming each stage spares DVC reading the other levels' files."""
    notices = run_dvc(root, ["repro", "--single-item", *targets], log)
    return not any(re.match(r"Running stage '(?!level@)", line) for line in notices)


def changed_stages(root: Path, *targets: str) -> dict[str, set[str]]:
    """By level, the stages that DVC would run or restore if all that they wait for stayed as is."""
    lines: list[str] = []
    run_dvc(root, ["status", "--json", *targets], lines.append)
    changed: dict[str, set[str]] = {}
    for name in json.loads(next(line for line in reversed(lines) if line.startswith("{"))):
        file, _, stage = name.replace("\\", "/").rpartition(":")
        if not file:
            changed.setdefault(layout.MAIN, set()).add(stage)
        elif Path(file).parent.parent == layout.LEVELS:
            changed.setdefault(Path(file).parent.name, set()).add(stage)
    return changed


def may_pass(returncode: int, cause: str) -> bool:
    """Whether DVC's failure is worth another try. DVC quotes a stage's own exit code."""
    codes = {returncode, *map(int, re.findall(r"exited with (-?\d+)", cause))}
    return returncode < 0 or bool(codes & _KILLED_CODES) or bool(_TRANSIENT.search(cause))


def run_dvc(root: Path, arguments: list[str], log: Log) -> list[str]:
    """Returns DVC's own notices; everything printed goes to `log`."""
    notices, recent = [], deque[str](maxlen=_LINES_KEPT)
    with (
        subprocess.Popen(
            [*DVC, *arguments],
            cwd=root,
            env={
                **dvc_environment(),
                "PYTHONUNBUFFERED": "1",
                "PWD": os.fspath(root),
                KEEP_GOING: "1",
            },
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as process,
        adopted(root, process.pid),
    ):
        for line in filter(None, map(str.rstrip, process.stdout or ())):
            if not re.match(
                r"To track the|To enable auto|\tgit add|\tdvc config|Use `dvc push`", line
            ):
                log(line)
            recent.append(line)
            if line.startswith(("Running stage", "Stage ")):
                notices.append(line)
        process.wait()
    if process.returncode != 0:
        faults = [line for line in recent if line.lower().startswith("error")] or list(recent)[-3:]
        cause = "; ".join(re.sub(r"(?i)^error: ", "", line) for line in faults)
        kind = TransientError if may_pass(process.returncode, cause) else LightkilnError
        raise kind(cause or "DVC was killed")
    return notices


def is_up_to_date(root: Path, stage: str, level: str = layout.MAIN) -> bool:
    """Whether DVC has the stage's result, in place or in its cache of runs."""
    notices = run_dvc(
        root, ["repro", "--dry", "--single-item", target(stage, level)], lambda _: None
    )
    return not any(line.startswith("Running stage") for line in notices)
