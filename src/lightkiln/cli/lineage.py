import json
from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.tables import print_table


def command(
    file: Annotated[Path, typer.Argument(help="A weight file, under any name and anywhere.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Find, by its content, the commit, scene, bake and parameters that made a weight file."""
    from lightkiln.lineage.origin import find_origin
    from lightkiln.lineage.snapshot import flattened
    from lightkiln.project.layout import project_root

    origin = find_origin(project_root(), file)
    if as_json:
        print(json.dumps(origin, indent=2))
    else:
        print_table(
            None, list(flattened({**origin, "commit": origin["commit"] or "not committed"}).items())
        )
