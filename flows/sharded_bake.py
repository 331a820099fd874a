"""The bake stage, traced by Dask workers.

Shards fill the stage's checkpoint, and DVC then runs the stage as usual and finds it done.
"""

from pathlib import Path

from prefect import flow

from lightkiln.pipeline import ClusterSettings, run_stages, trace_shards


@flow(name="lightkiln-sharded-bake")
def sharded_bake(
    project: str = ".", cluster: ClusterSettings | None = None, level: str = "main"
) -> None:
    root = Path(project).resolve()
    run_stages(root, "convert", level=level)
    trace_shards(root, cluster, level)
    run_stages(root, "bake", level=level)
