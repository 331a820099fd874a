from typing import Annotated

import typer

from lightkiln.progress import say


def command(
    grid: Annotated[str, typer.Argument(help="A grid that has been swept.")] = "small",
    entry: Annotated[str | None, typer.Option(help="An entry's name. Default: the best.")] = None,
    max_mb: Annotated[
        float | None, typer.Option(min=0, help="The best within this many MiB.")
    ] = None,
) -> None:
    """Copy a sweep's best entry into the `train` section of params.yaml."""
    from lightkiln.project.layout import project_root
    from lightkiln.sweep.promote import promote

    name, changes = promote(project_root(), grid, entry, max_mb)
    for key, value in changes.items():
        print(f"train.{key}: {value}")
    say(f"params.yaml now trains {name}; run `dvc repro`")
