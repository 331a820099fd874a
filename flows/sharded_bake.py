"""The bake stage, traced by Dask workers.

Shards fill the stage's checkpoint, and DVC then runs the stage as usual and finds it done.
"""

from contextlib import chdir
from pathlib import Path
from typing import Any

from prefect import flow, task
from prefect.cache_policies import NO_CACHE

from lightkiln.bake.bake import trace_block
from lightkiln.runs.cluster import fan_out, fetch_shared, open_cluster, shared
from lightkiln.runs.shards import ShardedBake
from lightkiln.runs.stages import is_up_to_date, stage_graph
from lightkiln.runs.tasks import run_stages
from lightkiln.settings.flow import ClusterSettings
from lightkiln.trace.tracer import Tracer


@task(task_run_name="shard-{first}", cache_policy=NO_CACHE, persist_result=False)
def shard(scene: str, first: int, work: bytes) -> Any:
    return trace_block(fetch_shared(scene, Tracer), *ShardedBake.unpack(work), first)


@flow(name="lightkiln-sharded-bake")
def sharded_bake(project: str = ".", cluster: ClusterSettings | None = None) -> None:
    root = Path(project).resolve()
    run_stages(root, *stage_graph(root)["bake"])
    if not is_up_to_date(root, "bake"):
        with chdir(root):
            bake = ShardedBake()
            with (
                open_cluster(cluster or ClusterSettings()) as runner,
                shared(runner, bake.scene) as scene,
            ):
                jobs = (
                    (rows, {"scene": scene, "first": rows.start, "work": bake.pack(rows)})
                    for rows in bake.pending
                )
                bake.keep(fan_out(runner, shard, jobs))
    run_stages(root, "bake")
