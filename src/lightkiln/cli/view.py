import os
import sys
import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.level_option import LevelOption
from lightkiln.cli.options import with_settings
from lightkiln.progress import say
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.view import ViewSettings

_SOURCES = (
    "A glTF, GLB or OBJ file, and then weight files or folders of them. In a project, the scene "
    "may be left out, and a git revision or `workspace` may stand in for a weight file."
)


@with_settings
def command(
    settings: ViewSettings,
    lighting: LightingSettings,
    sources: Annotated[
        list[str] | None, typer.Argument(metavar="[SCENE] [WEIGHTS]...", help=_SOURCES)
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            help="The page to write. Without it, a project keeps the page in .lightkiln/view and "
            "opens it in your browser.",
        ),
    ] = None,
    level: LevelOption = None,
) -> None:
    """Write a web page in which you can walk through a scene, lit by a trained network.

    The page is one file, and works offline. With two sets of weights it compares them. In a
    project, plain `lightkiln view` shows the current result, and `lightkiln view HEAD workspace`
    shows what has changed since the last commit.

    With a scene file, give the same lighting options, such as --sky, as you gave to the bake.
    """
    from lightkiln.cli.view_sources import open_sources
    from lightkiln.formats.atomic import check_not_an_input, check_writable
    from lightkiln.trace.setup import open_tracer
    from lightkiln.viewer.page import write_viewer

    if output:
        check_writable(output)
    with open_sources(sources or [], level, lighting, settings) as shown:
        page = output or shown.default_page()
        check_not_an_input(page, *shown.files)
        tracer = open_tracer(shown.scene, shown.lighting, needs_light=False)
        write_viewer(page, tracer, shown.lighting, shown.networks, shown.settings, shown.level)
    is_open = not output and _has_desktop() and webbrowser.open(page.absolute().as_uri())
    advice = "it is opening in your browser" if is_open else "open it in a browser"
    say(f"wrote {page}: {page.stat().st_size / 1e6:.1f} MB; {advice}")


def _has_desktop() -> bool:
    """Without one, Python would start a text browser, and wait for it."""
    return sys.platform != "linux" or any(map(os.getenv, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
