import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.tables import print_table
from lightkiln.errors import LightkilnError
from lightkiln.progress import say


def command(
    html: Annotated[
        Path | None, typer.Option(help="Write a page with a picture of each level.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    check: Annotated[
        bool, typer.Option("--check", help="Fail unless every level is fresh.")
    ] = False,
) -> None:
    """Show each level: whether it is fresh or stale, its error, its size and its last change.

    A level is fresh if `lightkiln repro` has nothing to do for it, and stale if something has
    changed since it was baked. The error is relative L1, which is the sum of the network's errors
    as a share of all the light. Lower is better.
    """
    from lightkiln.formats.atomic import check_writable
    from lightkiln.lineage.status import level_statuses
    from lightkiln.project.layout import project_root

    if html:
        check_writable(html)
    root = project_root()
    statuses = level_statuses(root)
    if as_json:
        print(json.dumps(list(map(asdict, statuses)), indent=2))
    else:
        rows = [
            (
                s.level,
                s.state,
                "" if s.relative_l1 is None else f"{s.relative_l1:.1%}",
                "" if s.mib is None else f"{s.mib:.2f} MiB",
                s.last_change[:48],
                s.why,
            )
            for s in statuses
        ]
        why = "why" if any(s.why for s in statuses) else ""
        print_table(("level", "state", "error", "size", "last change", why), rows)
    if html:
        from lightkiln.lineage.status_page import status_page

        status_page(root, statuses).write(html)
        say(f"wrote {html}")
    if check and (behind := [s.level for s in statuses if s.state != "fresh"]):
        raise LightkilnError(f"not every level is fresh: {', '.join(behind)}")
