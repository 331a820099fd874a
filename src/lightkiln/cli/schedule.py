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
        typer.Option(help="In place of running, write a service that keeps this schedule running."),
    ] = None,
) -> None:
    """Bake every level on a cron schedule, until Ctrl-C.

    Runs bake what is committed, in a checkout of their own, and record results on the branch
    lightkiln/scheduled. A local Prefect server is started unless PREFECT_API_URL names one.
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
