import os
from enum import StrEnum
from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.progress import say
from lightkiln.settings.base import Settings
from lightkiln.settings.flow import AlertSettings, LevelWorkers, RunSettings, ScheduleSettings


class System(StrEnum):
    systemd = "systemd"
    launchd = "launchd"
    windows = "windows"


@with_settings
def command(
    when: ScheduleSettings,
    settings: RunSettings,
    workers: LevelWorkers,
    alerts: AlertSettings,
    revision: Annotated[
        str, typer.Option("--rev", help="The branch or revision to bake.")
    ] = "HEAD",
    service: Annotated[
        System | None,
        typer.Option(
            help="Do not start now, but write a service file with which your system keeps this "
            "schedule running."
        ),
    ] = None,
) -> None:
    """Bake every level at set times, such as every night, until you press Ctrl-C.

    Each run bakes what is committed, in a separate copy of the project, and records the results on
    the git branch lightkiln/scheduled. `lightkiln adopt` copies them into your project.

    The runs are managed by Prefect, a tool that runs jobs and keeps their history. A Prefect server
    is started on this machine, unless the environment variable PREFECT_API_URL names one.

    Two scores can fail a run. Relative L1 is the sum of the network's errors, as a share of all the
    light. Mean point error averages each point's error as a share of its own light.
    """
    from lightkiln.project.layout import project_root
    from lightkiln.runs.schedule import check_schedule, serve
    from lightkiln.runs.service import write_service

    root = project_root()
    if service is None:
        os.environ.update(alerts.environment)
        serve(root, revision, when, settings, workers.cluster)
        return
    check_schedule(root, revision, when, settings)
    options = [word for group in (when, settings, workers, alerts) for word in _as_options(group)]
    file, steps = write_service(service, root, [f"--rev={revision}", *options])
    print(file)
    say("To start it, now and after every restart:\n" + "\n".join(f"  {step}" for step in steps))


def _as_options(settings: Settings) -> list[str]:
    given = settings.model_dump(exclude_unset=True)
    flags = {"--" + name.replace("_", "-"): value for name, value in given.items()}
    return [flag if value is True else f"{flag}={value}" for flag, value in flags.items()]
