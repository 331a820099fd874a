from typing import Annotated

import typer

from lightkiln.cli.level_option import LevelOption


def command(
    revision: Annotated[
        str,
        typer.Argument(
            help="The commit that has the results. Without it, the last scheduled run is used."
        ),
    ] = "lightkiln/scheduled",
    level: LevelOption = None,
    force: Annotated[
        bool,
        typer.Option(
            "--force",
            help="Take the results even if that run failed its quality limits, or if they would "
            "replace a bake that you have not committed.",
        ),
    ] = False,
) -> None:
    """Copy a scheduled run's results into your project, ready to be committed.

    A level is adopted only if it was baked from the settings and scene that you have now.
    """
    from lightkiln.lineage.snapshot import Snapshot
    from lightkiln.project.layout import project_root
    from lightkiln.project.levels import known_level
    from lightkiln.runs.adopt import adopt

    root = project_root()
    levels = Snapshot(root).levels
    adopt(Snapshot.at(root, revision), [known_level(level, levels)] if level else levels, force)
