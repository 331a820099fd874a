from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.level_option import LevelOption
from lightkiln.settings.deliver import DEFAULT_FOLDER


def command(
    unity_project: Annotated[Path, typer.Argument(help="A Unity project's folder.")],
    level: LevelOption = None,
    revision: Annotated[
        str, typer.Option("--rev", help="Deliver the weights of this git commit, branch or tag.")
    ] = "workspace",
    folder: Annotated[
        str, typer.Option(help="Where in the Unity project the files go.")
    ] = DEFAULT_FOLDER,
) -> None:
    """Put each level's weights into a Unity project, as Assets/Lightkiln/LEVEL.bytes.

    A file that is replaced keeps its Unity GUID, so a scene that uses it gets the new light by
    itself. Weights must have been baked with scene.axes set to unity, or their light would be
    mirrored.
    """
    from lightkiln.lineage.delivery import deliver
    from lightkiln.lineage.snapshot import Snapshot
    from lightkiln.project.layout import project_root
    from lightkiln.project.levels import known_level

    project = Snapshot.at(project_root(), revision)
    levels = [known_level(level, project.levels)] if level else project.levels
    deliver(project, levels, unity_project, folder)
