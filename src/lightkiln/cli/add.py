from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.progress import say
from lightkiln.settings.lighting import LightingSettings


@with_settings
def command(
    name: Annotated[
        str,
        typer.Argument(
            help="The level's name, such as cave-night. It may have letters, digits, - and _."
        ),
    ],
    lighting: LightingSettings,
    scene: Annotated[
        Path | None,
        typer.Option(
            help="A glTF, GLB, OBJ or .unity scene. Without it, the project's own is used."
        ),
    ] = None,
    copy: Annotated[
        bool, typer.Option("--copy", help="Copy the scene and its textures into the project.")
    ] = False,
    overrides: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="NAME=VALUE",
            help="Gives the level any other setting, as in bake.spp=64. Give as many as you like.",
        ),
    ] = None,
) -> None:
    """Add a level, or another lighting of a scene, to params.yaml.

    Whatever is not given here is inherited from the project, in place of the defaults below.
    """
    from lightkiln.project.add_level import add_level
    from lightkiln.project.layout import project_root

    add_level(project_root(), name, scene, lighting, overrides or [], copy)
    say(f"added {name} under `levels` in params.yaml; run `lightkiln repro` to bake it")
