from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.progress import say
from lightkiln.settings.importing import ImportSettings


@with_settings
def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Made if it does not exist.")],
    importing: ImportSettings,
    scene: Annotated[
        Path | None, typer.Option(help="A glTF, GLB, OBJ or .unity scene. Default: the demo.")
    ] = None,
) -> None:
    """Make a working project: git, DVC, parameters, stages and flows."""
    from lightkiln.project.create import create_project

    create_project(folder, scene, importing)
    say(f"made {folder}: edit params.yaml there, and run `dvc repro`")
