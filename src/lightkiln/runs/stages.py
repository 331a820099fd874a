"""Running the stages of dvc.yaml one at a time, with their output and whether they were cached."""

import os
import re
import subprocess
from collections import deque
from collections.abc import Callable
from graphlib import TopologicalSorter
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.project import layout
from lightkiln.project.dvc_process import DVC, dvc_environment
from lightkiln.project.edit_params import save_as_utf8
from lightkiln.runs.orphans import adopted

Log = Callable[[str], object]

# A lock that someone else holds, a killed stage, Unity's licence server, a remote's network.
_TRANSIENT = re.compile(
    r"unable to acquire lock|is busy|exited with (-9|137)|licen[sc]e|already open"
    r"|timed out|connection (reset|refused|error|aborted)|temporar(y|ily)|failed to upload",
    re.IGNORECASE,
)
_LINES_KEPT = 200


class TransientError(LightkilnError):
    """A failure that may pass by itself."""


def stage_graph(root: Path) -> dict[str, list[str]]:
    """Each stage with those that it waits for, in an order that can be run."""
    from dvc.exceptions import DvcException
    from dvc.repo import Repo

    save_as_utf8(root / layout.PARAMS)
    try:
        with Repo(str(root)) as repository:
            graph = repository.index.graph
            ours = [s for s in graph if Path(s.path).resolve() == (root / "dvc.yaml").resolve()]
            upstream = {s.name: sorted(u.name for u in graph[s] if u in ours) for s in ours}
    except DvcException as error:
        raise LightkilnError(f"{root / 'dvc.yaml'}: {error}") from error
    return {name: upstream[name] for name in TopologicalSorter(upstream).static_order()}


def run_stage(root: Path, stage: str, log: Log) -> bool:
    """Bring one stage up to date. True if DVC had its result already."""
    lines = run_dvc(root, ["repro", "--single-item", f"dvc.yaml:{stage}"], log)
    return not any(line.startswith("Running stage") for line in lines)


def run_dvc(root: Path, arguments: list[str], log: Log) -> list[str]:
    """Returns DVC's own notices; everything printed goes to `log`."""
    notices, recent = [], deque[str](maxlen=_LINES_KEPT)
    with (
        subprocess.Popen(
            [*DVC, *arguments],
            cwd=root,
            env={**dvc_environment(), "PYTHONUNBUFFERED": "1", "PWD": os.fspath(root)},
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
        transient = process.returncode < 0 or _TRANSIENT.search(cause)
        raise (TransientError if transient else LightkilnError)(cause or "DVC was killed")
    return notices


def is_up_to_date(root: Path, stage: str) -> bool:
    """Whether DVC has the stage's result, in place or in its cache of runs."""
    notices = run_dvc(
        root, ["repro", "--dry", "--single-item", f"dvc.yaml:{stage}"], lambda _: None
    )
    return not any(line.startswith("Running stage") for line in notices)
