"""The DVC pipeline as a Prefect flow: in the working tree, or on a commit, out of its way."""

from typing import Any

from prefect import flow
from prefect.states import Cancelled

from lightkiln.pipeline import ClusterSettings, RunNotNeeded, RunSettings, alert, open_run


@flow(name="lightkiln-pipeline", on_failure=[alert], on_crashed=[alert])
def pipeline(
    project: str = ".",
    revision: str | None = None,
    settings: RunSettings | None = None,
    cluster: ClusterSettings | None = None,
) -> Any:
    try:
        with open_run(project, revision, settings) as run:
            run.bake(cluster)
            run.judge()
            # A run with a failed or regressed level is kept too, so that it can be looked into.
            commit = run.record()
            run.publish()
            run.push()
            run.raise_faults()
            return commit
    except RunNotNeeded as reason:
        return Cancelled(name="Skipped", message=str(reason))
