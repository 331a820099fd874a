from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.progress import say
from lightkiln.settings.importing import ImportSettings


@with_settings
def command(
    folder: Annotated[
        Path,
        typer.Argument(
            metavar="DIR", help="The project's folder. It is made if it does not exist."
        ),
    ],
    importing: ImportSettings,
    scene: Annotated[
        Path | None,
        typer.Option(help="A glTF, GLB, OBJ or .unity scene. Without it, the demo scene is used."),
    ] = None,
    copy: Annotated[
        bool, typer.Option("--copy", help="Copy the scene and its textures into the project.")
    ] = False,
) -> None:
    """Make a project, which is a folder that holds the settings and results of your lighting.

    The settings are in params.yaml. Git records them, and a tool called DVC keeps the large results
    that go with each commit.

    If the folder or the scene is inside a Unity project, scene.axes is set to unity, so that the
    light lines up there.
    """
    from lightkiln.project.create import create_project

    create_project(folder, scene, importing, copy)
    say(f"made {folder}: edit params.yaml there, and run `lightkiln repro`")
