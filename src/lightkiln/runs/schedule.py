"""Serving the pipeline flow on a schedule."""

import hashlib
import os
import re
from contextlib import chdir
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.progress import say
from lightkiln.runs.record import check_remote
from lightkiln.runs.server import prefect_server
from lightkiln.settings.flow import RunSettings, ScheduleSettings

# With room for more than one, a run that finds the lock held ends at once and does not queue.
_RUNS_AT_ONCE = 2


def serve(root: Path, revision: str, when: ScheduleSettings, settings: RunSettings) -> None:
    Snapshot.at(root, revision)
    check_remote(root, settings)
    with prefect_server(root, when.port), chdir(root):
        from prefect.flows import load_flow_from_entrypoint
        from prefect.schedules import Cron

        try:
            schedule = Cron(when.cron, timezone=when.timezone)
        except ValueError:
            raise LightkilnError(f"--cron: {when.cron!r} is not a cron expression") from None
        # Two projects on one server must not replace each other's deployment.
        place = hashlib.sha256(os.fsencode(root)).hexdigest()[:6]
        say(f"baking {revision} at `{when.cron}` ({when.timezone}); Ctrl-C stops")
        load_flow_from_entrypoint("flows/pipeline.py:pipeline").serve(
            name=re.sub(r"[^\w.-]+", "-", f"{root.name}-{place}"),
            schedule=schedule,
            parameters={
                "project": str(root),
                "revision": revision,
                "settings": settings.model_dump(),
            },
            limit=_RUNS_AT_ONCE,
            print_starting_message=False,
        )
