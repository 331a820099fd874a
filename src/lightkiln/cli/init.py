from pathlib import Path
from typing import Annotated

import typer

from lightkiln.progress import say


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Made if it does not exist.")],
    scene: Annotated[
        Path | None, typer.Option(help="A glTF, GLB, OBJ or .unity scene. Default: the demo.")
    ] = None,
) -> None:
    """Make a working project: git, DVC, parameters, stages and flows."""
    from lightkiln.project.create import create_project

    create_project(folder, scene)
    say(f"made {folder}: edit params.yaml there, and run `dvc repro`")
