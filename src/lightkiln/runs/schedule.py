"""Serving the pipeline flow on a schedule."""

import hashlib
import os
import re
from contextlib import chdir
from pathlib import Path
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.progress import say
from lightkiln.runs.record import check_remote
from lightkiln.runs.server import QUIET, flow_script, prefect_server, require_features
from lightkiln.settings.flow import ClusterSettings, RunSettings, ScheduleSettings

# With room for more than one, a run that finds the lock held ends at once and does not queue.
_RUNS_AT_ONCE = 2


def serve(
    root: Path,
    revision: str,
    when: ScheduleSettings,
    settings: RunSettings,
    cluster: ClusterSettings | None = None,
) -> None:
    _check_project(root, revision, settings)
    with prefect_server(root, when.port), chdir(root):
        from prefect.flows import load_flow_from_entrypoint

        schedule = _cron(when)
        parameters = {"project": str(root), "revision": revision, "settings": settings.model_dump()}
        if cluster:
            parameters["cluster"] = cluster.model_dump()
        flow: Any = load_flow_from_entrypoint("flows/pipeline.py:pipeline")
        require_features(flow_script(root, "pipeline"), flow, parameters)
        say(
            f"baking {revision} on the schedule `{when.cron}` ({when.timezone}); press Ctrl-C to "
            "stop"
        )
        flow.serve(
            name=deployment_name(root),
            schedule=schedule,
            parameters=parameters,
            limit=_RUNS_AT_ONCE,
            print_starting_message=False,
        )


def check_schedule(
    root: Path, revision: str, when: ScheduleSettings, settings: RunSettings
) -> None:
    """Refuse now what a service would only fail at later, out of sight."""
    _check_project(root, revision, settings)
    os.environ.update(QUIET)
    _cron(when)


def deployment_name(root: Path) -> str:
    """Two projects on one server must not replace each other's deployment."""
    place = hashlib.sha256(os.fsencode(root)).hexdigest()[:6]
    return re.sub(r"[^\w.-]+", "-", f"{root.name}-{place}")


def _check_project(root: Path, revision: str, settings: RunSettings) -> None:
    flow_script(root, "pipeline")
    Snapshot.at(root, revision)
    check_remote(root, settings)


def _cron(when: ScheduleSettings) -> Any:
    from prefect.schedules import Cron

    try:
        return Cron(when.cron, timezone=when.timezone)
    except ValueError:
        raise LightkilnError(
            f"--cron: {when.cron!r} is not a cron expression; give a minute, hour, day, month and "
            "weekday, as in `0 2 * * *` for 02:00 every day"
        ) from None
