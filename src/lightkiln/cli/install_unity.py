from pathlib import Path
from typing import Annotated

import typer

from lightkiln.progress import say


def command(project: Annotated[Path, typer.Argument(help="A Unity project's folder.")]) -> None:
    """Put the Unity package into a Unity project, replacing an earlier copy."""
    from lightkiln.project.bundled import bundled_path
    from lightkiln.unity.install import install_package
    from lightkiln.unity.project import UnityProject

    say(f"wrote {install_package(bundled_path('unity'), UnityProject.holding(project))}")
    say("In Unity, add Neural GI Feature to your URP Renderer asset.")
