from typing import Annotated

import typer

from lightkiln.cli.level_option import LevelOption, of_level
from lightkiln.progress import say


def command(
    grid: Annotated[
        str, typer.Argument(help="The name of a sweep that `lightkiln sweep` has run.")
    ] = "small",
    entry: Annotated[
        str | None,
        typer.Option(
            help="The name of the entry to copy, as the sweep lists it. Without it, the best is "
            "copied."
        ),
    ] = None,
    max_mb: Annotated[
        float | None,
        typer.Option(min=0, help="Choose the best network whose file is at most this many MiB."),
    ] = None,
    level: LevelOption = None,
) -> None:
    """Copy the best settings that a sweep found into the `train` section of params.yaml.

    If your own settings do better, they are kept, unless --entry or --max-mb rules them out.
    """
    from lightkiln.project.layout import project_root
    from lightkiln.sweep.promote import promote

    root = project_root()
    name, changes = promote(root, grid, entry, max_mb, **of_level(root, level))
    for key, value in changes.items():
        print(f"train.{key}: {value}")
    if changes:
        say(f"params.yaml now trains {name}; run `lightkiln repro`")
    else:
        say("your own settings are the best choice, so params.yaml is unchanged")
