"""The steps of the sweep flow."""

from collections.abc import Iterator
from contextlib import chdir, closing, contextmanager
from pathlib import Path
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE

from lightkiln.project import layout
from lightkiln.runs.cluster import fan_out, fetch_shared, open_cluster, shared
from lightkiln.runs.stages import prepare
from lightkiln.settings.flow import ClusterSettings
from lightkiln.sweep.entry import train_entry
from lightkiln.sweep.sweep import Sweep


@contextmanager
def open_sweep(
    root: Path, grid: str, steps: int | None = None, level: str = layout.MAIN
) -> Iterator[Sweep]:
    """One level's sweep. Within the block, the current folder is that level's."""
    prepare(root)
    with (
        chdir(root),
        closing(Sweep(grid, steps, level)) as sweep,
        chdir(layout.level_folder(level)),
    ):
        yield sweep


def train_entries(sweep: Sweep, cluster: ClusterSettings | None = None) -> None:
    """Train on Dask workers the entries that the sweep does not have yet."""
    if pending := sweep.pending():
        with (
            open_cluster(cluster or ClusterSettings()) as runner,
            shared(runner, sweep.samples) as samples,
        ):
            jobs = (
                (name, {"samples": samples, "name": name, "settings": settings.model_dump()})
                for name, settings in pending.items()
            )
            sweep.keep(fan_out(runner, entry, jobs), len(pending))


@task(task_run_name="{name}", cache_policy=NO_CACHE, persist_result=False)
def entry(samples: str, name: str, settings: dict[str, Any]) -> Any:
    training, validation = fetch_shared(samples)
    return train_entry(training, validation, settings)
