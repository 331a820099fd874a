from typing import Annotated

import typer

from lightkiln.cli.level_option import LevelOption, of_level
from lightkiln.cli.options import with_settings
from lightkiln.cli.tables import print_table
from lightkiln.settings.flow import ClusterSettings


@with_settings
def command(
    cluster: ClusterSettings,
    grid: Annotated[str, typer.Argument(help="A name under `sweep` in params.yaml.")] = "small",
    steps: Annotated[
        int | None, typer.Option(min=1, help="Train every entry for this many steps.")
    ] = None,
    level: LevelOption = None,
) -> None:
    """Train networks with different settings on one bake, and rank them in sweeps/GRID.

    GRID names a list of settings to try, and each combination of them is called an entry. Entries
    are ranked by relative L1, which is the sum of a network's errors as a share of all the light.
    The `pareto` column marks the entries that no other beats in both size and error.

    The project's own network is ranked too, under the name params.yaml. Finished entries are kept,
    so the same command carries on after an interruption.
    """
    from lightkiln.project.layout import project_root
    from lightkiln.runs.server import run_flow

    root = project_root()
    rows = run_flow(root, "sweep", grid=grid, steps=steps, cluster=cluster, **of_level(root, level))
    columns = ("rank", "relative_l1", "mean_point_error", "mib", "pareto", "name")
    print_table(columns, [[row[column] for column in columns] for row in rows])
