import os
from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.settings.flow import AlertSettings, LevelWorkers, RunSettings


@with_settings
def command(
    settings: RunSettings,
    workers: LevelWorkers,
    alerts: AlertSettings,
    revision: Annotated[
        str | None,
        typer.Option(
            "--rev",
            help="Bake this git commit, branch or tag as a scheduled run would, and record the "
            "results.",
        ),
    ] = None,
) -> None:
    """Bake every level once, in the way that `lightkiln schedule` does.

    The run is managed by Prefect, a tool that runs jobs and keeps their history. Unless you name a
    git revision, it bakes the project as it is now.

    Two scores can fail a run. Relative L1 is the sum of the network's errors, as a share of all the
    light. Mean point error averages each point's error as a share of its own light.
    """
    from lightkiln.project.layout import project_root
    from lightkiln.runs.server import run_flow

    os.environ.update(alerts.environment)
    cluster = {"cluster": workers.cluster} if workers.cluster else {}
    root = project_root()
    if commit := run_flow(root, "pipeline", revision=revision, settings=settings, **cluster):
        print(commit)
