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
    copy: Annotated[
        bool, typer.Option("--copy", help="Copy the scene and its textures into the project.")
    ] = False,
) -> None:
    """Make a working project: git, DVC, parameters, stages and flows.

    Within a Unity project, or with a scene from one, it bakes in Unity's axes.
    """
    from lightkiln.project.create import create_project

    create_project(folder, scene, importing, copy)
    say(f"made {folder}: edit params.yaml there, and run `lightkiln repro`")
