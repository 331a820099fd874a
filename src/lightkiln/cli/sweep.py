from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.cli.tables import print_table
from lightkiln.settings.flow import ClusterSettings


@with_settings
def command(
    cluster: ClusterSettings,
    grid: Annotated[str, typer.Argument(help="A grid under `sweep` in params.yaml.")] = "small",
    steps: Annotated[int | None, typer.Option(min=1, help="Train every entry this long.")] = None,
) -> None:
    """Train a grid of configurations from one bake, and rank them in sweeps/GRID.

    Finished entries are kept, so the same command carries on after an interruption.
    """
    from lightkiln.project.layout import project_root
    from lightkiln.runs.server import run_flow

    rows = run_flow(project_root(), "sweep", grid=grid, steps=steps, cluster=cluster)
    columns = ("rank", "relative_l1", "mean_point_error", "mib", "pareto", "name")
    print_table(columns, [[row[column] for column in columns] for row in rows])
