"""A grid of training configurations from one bake, trained by Dask workers and ranked."""

from pathlib import Path
from typing import Any

from prefect import flow
from prefect.artifacts import create_table_artifact

from lightkiln.pipeline import ClusterSettings, open_sweep, run_stages, train_entries


@flow(name="lightkiln-sweep")
def sweep(
    project: str = ".",
    grid: str = "small",
    steps: int | None = None,
    cluster: ClusterSettings | None = None,
    level: str = "main",
) -> list[dict[str, Any]]:
    root = Path(project).resolve()
    with open_sweep(root, grid, steps, level) as run:
        # The project's own network is ranked beside the grid's.
        run_stages(root, "export", "reference", level=level)
        train_entries(run, cluster)
        rows = run.report()
    create_table_artifact(rows, key="lightkiln-sweep")
    run.raise_failures()
    return rows
