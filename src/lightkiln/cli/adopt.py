from typing import Annotated

import typer

from lightkiln.cli.level_option import LevelOption


def command(
    revision: Annotated[
        str, typer.Argument(help="The commit with the results. Default: the last scheduled run.")
    ] = "lightkiln/scheduled",
    level: LevelOption = None,
    force: Annotated[
        bool,
        typer.Option("--force", help="Adopt a regressed result, or replace an uncommitted bake."),
    ] = False,
) -> None:
    """Take a scheduled run's results into the working tree, ready to be committed.

    A level is adopted only if it was baked from the settings and scene that you have now.
    """
    from lightkiln.lineage.snapshot import Snapshot
    from lightkiln.project.layout import project_root
    from lightkiln.project.levels import known_level
    from lightkiln.runs.adopt import adopt

    root = project_root()
    levels = Snapshot(root).levels
    adopt(Snapshot.at(root, revision), [known_level(level, levels)] if level else levels, force)
