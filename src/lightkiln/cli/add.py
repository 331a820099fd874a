from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.progress import say
from lightkiln.settings.lighting import LightingSettings


@with_settings
def command(
    name: Annotated[str, typer.Argument(help="Letters, digits, - and _, such as cave-night.")],
    lighting: LightingSettings,
    scene: Annotated[
        Path | None,
        typer.Option(help="A glTF, GLB, OBJ or .unity scene. Default: the project's own."),
    ] = None,
    copy: Annotated[
        bool, typer.Option("--copy", help="Copy the scene and its textures into the project.")
    ] = False,
    overrides: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="NAME=VALUE", help="Any other setting, as in bake.spp=64. Repeatable."
        ),
    ] = None,
) -> None:
    """Add a level, or another lighting of a scene, to params.yaml.

    Whatever is not given here is inherited from the project, in place of the defaults below.
    """
    from lightkiln.project.add_level import add_level
    from lightkiln.project.layout import project_root

    add_level(project_root(), name, scene, lighting, overrides or [], copy)
    say(f"added {name} under `levels` in params.yaml; `lightkiln repro` bakes it")
