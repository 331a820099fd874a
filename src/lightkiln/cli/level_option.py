"""The --level option."""

from pathlib import Path
from typing import Annotated

import typer

LevelOption = Annotated[
    str | None,
    typer.Option(
        "--level",
        metavar="NAME",
        help="The name of the level to use. The project's own scene is called `main`.",
    ),
]


def of_level(root: Path, level: str | None) -> dict[str, str]:
    """A flow's parameter for an added level. A flow from before there were levels takes none."""
    from lightkiln.lineage.snapshot import Snapshot
    from lightkiln.project.layout import MAIN
    from lightkiln.project.levels import known_level

    level = known_level(level, Snapshot(root).levels)
    return {} if level == MAIN else {"level": level}
