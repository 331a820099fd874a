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
        typer.Option("--rev", help="Bake this revision as a scheduled run would, and record it."),
    ] = None,
) -> None:
    """Run the pipeline once as a Prefect flow, by default in the working tree."""
    from lightkiln.project.layout import project_root
    from lightkiln.runs.server import run_flow

    os.environ.update(alerts.environment)
    cluster = {"cluster": workers.cluster} if workers.cluster else {}
    root = project_root()
    if commit := run_flow(root, "pipeline", revision=revision, settings=settings, **cluster):
        print(commit)
