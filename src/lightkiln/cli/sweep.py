from typing import Annotated

import typer

from lightkiln.cli.level_option import LevelOption, of_level
from lightkiln.cli.options import with_settings
from lightkiln.cli.tables import print_table
from lightkiln.settings.flow import ClusterSettings


@with_settings
def command(
    cluster: ClusterSettings,
    grid: Annotated[str, typer.Argument(help="A grid under `sweep` in params.yaml.")] = "small",
    steps: Annotated[int | None, typer.Option(min=1, help="Train every entry this long.")] = None,
    level: LevelOption = None,
) -> None:
    """Train a grid of configurations from one bake, and rank them in sweeps/GRID.

    The project's own network is ranked too, under the name params.yaml.
    Finished entries are kept, so the same command carries on after an interruption.
    """
    from lightkiln.project.layout import project_root
    from lightkiln.runs.server import run_flow

    root = project_root()
    rows = run_flow(root, "sweep", grid=grid, steps=steps, cluster=cluster, **of_level(root, level))
    columns = ("rank", "relative_l1", "mean_point_error", "mib", "pareto", "name")
    print_table(columns, [[row[column] for column in columns] for row in rows])
