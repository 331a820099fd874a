"""Having Dask workers fill the bake stage's checkpoint."""

from contextlib import chdir
from pathlib import Path
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE

from lightkiln.bake.bake import trace_block
from lightkiln.project import layout
from lightkiln.runs.cluster import fan_out, fetch_shared, open_cluster, shared
from lightkiln.runs.shards import ShardedBake
from lightkiln.runs.stages import is_up_to_date
from lightkiln.settings.flow import ClusterSettings
from lightkiln.trace.tracer import Tracer


def trace_shards(
    root: Path, cluster: ClusterSettings | None = None, level: str = layout.MAIN
) -> None:
    """Does nothing if DVC has the level's bake already."""
    if is_up_to_date(root, "bake", level):
        return
    with chdir(root / layout.level_folder(level)):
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


@task(task_run_name="shard-{first}", cache_policy=NO_CACHE, persist_result=False)
def shard(scene: str, first: int, work: bytes) -> Any:
    return trace_block(fetch_shared(scene, Tracer), *ShardedBake.unpack(work), first)
