"""Fanning Prefect tasks out over Dask workers that share no folder with us."""

import functools
import logging
import os
import pickle
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

import distributed
from prefect_dask import DaskTaskRunner

from lightkiln.errors import LightkilnError
from lightkiln.maths.threads import thread_count
from lightkiln.settings.flow import ClusterSettings

Job = TypeVar("Job")

_THREAD_VARIABLES = (
    "LIGHTKILN_THREADS",
    "NUMBA_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
)
# Enough to keep every worker busy, and few enough that results do not fill their memory.
_JOBS_A_WORKER = 2


@contextmanager
def open_cluster(settings: ClusterSettings) -> Iterator[DaskTaskRunner]:
    _quieten_dask()
    threads = str(max(1, thread_count() // settings.workers))
    local = {
        "n_workers": settings.workers,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
        # Even without a dashboard the scheduler serves HTTP, by default on every interface.
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False},
        "memory_limit": 0,
        "silence_logs": "ERROR",
        "env": dict.fromkeys(_THREAD_VARIABLES, threads),
    }
    where = {"address": settings.scheduler} if settings.scheduler else {"cluster_kwargs": local}
    with DaskTaskRunner(**where) as runner:
        try:
            runner.client.wait_for_workers(1, timeout=600)
        except (OSError, ValueError) as error:
            raise LightkilnError(
                f"{settings.scheduler or 'local Dask cluster'}: {error}"
            ) from error
        yield runner


def _quieten_dask() -> None:
    """Dask tells of every connection and worker, and Prefect's log handler would print it all."""
    os.environ.setdefault("DASK_LOGGING__DISTRIBUTED", "error")  # For the workers that we start.
    logging.getLogger("distributed").setLevel(os.environ["DASK_LOGGING__DISTRIBUTED"].upper())
    logging.getLogger("prefect.task_runner.dask").setLevel(logging.WARNING)
    warnings.filterwarnings("ignore", "Sending large graph")


@contextmanager
def shared(runner: DaskTaskRunner, value: object) -> Iterator[str]:
    """Keep `value` on the scheduler, where no worker's death loses it; yields its name."""
    name = f"lightkiln-{uuid.uuid4().hex}"
    runner.client.publish_dataset(pickle.dumps(value, pickle.HIGHEST_PROTOCOL), name=name)
    try:
        yield name
    finally:
        runner.client.unpublish_dataset(name)


@functools.lru_cache(maxsize=1)
def fetch_shared(name: str, prepare: Callable[..., Any] | None = None) -> Any:
    """On a worker: a shared value, fetched once, and unpacked into `prepare` if that is given."""
    value = pickle.loads(distributed.get_client().get_dataset(name))
    return prepare(*value) if prepare else value


def fan_out(
    runner: DaskTaskRunner, task: Any, jobs: Iterable[tuple[Job, dict[str, Any]]]
) -> Iterator[tuple[Job, Any]]:
    """Run `task` with each job's arguments; yields jobs as they end, with a result or an error."""
    waiting = iter(jobs)
    running: dict[distributed.Future, tuple[Job, Any]] = {}
    while True:
        room = _JOBS_A_WORKER * max(1, len(runner.client.nthreads())) - len(running)
        for job, arguments in islice(waiting, max(room, 0)):
            future = runner.submit(task, arguments)
            running[future.wrapped_future] = job, future
        if not running:
            return
        job, future = running.pop(
            next(distributed.as_completed(list(running), loop=runner.client.loop))
        )
        try:
            outcome = future.result(raise_on_failure=False)
        except distributed.KilledWorker as error:
            outcome = LightkilnError(
                f"every worker that tried it crashed, perhaps for lack of memory: {error}"
            )
        yield job, outcome
