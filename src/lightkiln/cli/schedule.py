from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.settings.flow import RunSettings, ScheduleSettings


@with_settings
def command(
    when: ScheduleSettings,
    settings: RunSettings,
    revision: Annotated[
        str, typer.Option("--rev", help="The branch or revision to bake.")
    ] = "HEAD",
) -> None:
    """Run the pipeline on a cron schedule, until Ctrl-C.

    Runs bake what is committed, in a checkout of their own, and record results on the branch
    lightkiln/scheduled. A local Prefect server is started unless PREFECT_API_URL names one.
    """
    from lightkiln.project.layout import project_root
    from lightkiln.runs.schedule import serve

    serve(project_root(), revision, when, settings)
