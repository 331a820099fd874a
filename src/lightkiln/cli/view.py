from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.progress import say
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.view import ViewSettings


@with_settings
def command(
    scene: Annotated[Path, typer.Argument(help="A glTF, GLB or OBJ file.")],
    weights: Annotated[list[Path], typer.Argument(help="Weight files, or folders of them.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The page to write.")],
    settings: ViewSettings,
    lighting: LightingSettings,
) -> None:
    """Write a web page in which to walk through a scene under neural light.

    Give the lighting options that the bake was given.
    """
    from lightkiln.formats.atomic import check_not_an_input, check_writable
    from lightkiln.formats.weights import read_weights
    from lightkiln.render.weight_files import find_weight_files
    from lightkiln.trace.setup import open_tracer
    from lightkiln.viewer.networks import Network
    from lightkiln.viewer.page import write_viewer

    check_writable(output)
    files = find_weight_files(weights)
    check_not_an_input(output, scene, lighting.envmap, *files.values())
    networks = [Network(name, read_weights(path), lighting.direct) for name, path in files.items()]
    write_viewer(
        output, open_tracer(scene, lighting, needs_light=False), lighting, networks, settings
    )
    say(f"wrote {output}: {output.stat().st_size / 1e6:.1f} MB; open it in a browser")
