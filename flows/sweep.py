"""A grid of training configurations from one bake, trained by Dask workers and ranked."""

from contextlib import chdir
from pathlib import Path
from typing import Any

from prefect import flow, task
from prefect.artifacts import create_table_artifact
from prefect.cache_policies import NO_CACHE

from lightkiln.runs.cluster import fan_out, fetch_shared, open_cluster, shared
from lightkiln.runs.stages import stage_graph
from lightkiln.runs.tasks import run_stages
from lightkiln.settings.flow import ClusterSettings
from lightkiln.sweep.entry import train_entry
from lightkiln.sweep.sweep import Sweep


@task(task_run_name="{name}", cache_policy=NO_CACHE, persist_result=False)
def entry(samples: str, name: str, settings: dict[str, Any]) -> Any:
    training, validation = fetch_shared(samples)
    return train_entry(training, validation, settings)


@flow(name="lightkiln-sweep")
def sweep(
    project: str = ".",
    grid: str = "small",
    steps: int | None = None,
    cluster: ClusterSettings | None = None,
) -> list[dict[str, Any]]:
    root = Path(project).resolve()
    with chdir(root):
        run = Sweep(grid, steps)
        run_stages(root, *stage_graph(root)["train"], "reference")
        if pending := run.pending():
            with (
                open_cluster(cluster or ClusterSettings()) as runner,
                shared(runner, run.samples) as samples,
            ):
                jobs = (
                    (name, {"samples": samples, "name": name, "settings": settings.model_dump()})
                    for name, settings in pending.items()
                )
                run.keep(fan_out(runner, entry, jobs), len(pending))
        rows = run.report()
    create_table_artifact(rows, key="lightkiln-sweep")
    run.raise_failures()
    return rows
