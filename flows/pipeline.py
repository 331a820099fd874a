"""The DVC pipeline as a Prefect flow: in the working tree, or on a commit, out of its way."""

from pathlib import Path
from typing import Any

from prefect import flow
from prefect.runtime import flow_run
from prefect.states import Cancelled

from lightkiln.errors import LightkilnError
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.project.git import find_commit
from lightkiln.runs.checkout import RunNotNeeded, own_checkout
from lightkiln.runs.record import check_remote, last_good, record, regression
from lightkiln.runs.tasks import dvc, publish, run_stages
from lightkiln.settings.flow import RunSettings


@flow(name="lightkiln-pipeline")
def pipeline(
    project: str = ".", revision: str | None = None, settings: RunSettings | None = None
) -> Any:
    root, settings = Path(project).resolve(), settings or RunSettings()
    check_remote(root, settings)
    if revision is None:
        committed = Snapshot.at(root, "HEAD") if find_commit(root, "HEAD") else Snapshot(root)
        outcomes = run_stages(root)
        return finish(
            root, outcomes, None, regression(Snapshot(root), committed, settings), settings
        )

    source = Snapshot.at(root, revision)
    try:
        with own_checkout(source, due=flow_run.scheduled_start_time) as checkout:
            if sources := sorted(checkout.rglob("?*.dvc")):
                dvc(checkout, "checkout", "--force", *map(str, sources))
            outcomes = run_stages(checkout)
            fault = regression(Snapshot(checkout), last_good(source), settings)
            commit = record(checkout, source, passed=fault is None)
            return finish(checkout, outcomes, commit, fault, settings)
    except RunNotNeeded as reason:
        return Cancelled(name="Skipped", message=str(reason))


def finish(
    root: Path,
    outcomes: dict[str, str],
    commit: str | None,
    fault: str | None,
    settings: RunSettings,
) -> str | None:
    """A regressed result is published and pushed too, so that it can be looked into."""
    publish(root, outcomes, commit)
    if settings.pushes:
        dvc(root, "push", *([f"--remote={settings.remote}"] if settings.remote else []))
    if fault:
        raise LightkilnError(f"quality regressed: {fault}")
    return commit
