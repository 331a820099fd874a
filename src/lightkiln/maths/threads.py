"""Running work on every core."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

THREAD_VARIABLES = ("LIGHTKILN_THREADS", "NUMBA_NUM_THREADS")


def thread_count() -> int:
    for name in THREAD_VARIABLES:
        if os.environ.get(name, "").isdecimal():
            return max(1, int(os.environ[name]))
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_in_threads(work: Callable[[slice], object], count: int, chunk: int) -> None:
    """Call `work` on each `chunk`-long slice of `count` rows. Ctrl-C acts between slices."""
    slices = [slice(start, min(start + chunk, count)) for start in range(0, count, chunk)]
    if len(slices) < 2 or thread_count() == 1:
        for rows in slices:
            work(rows)
        return
    pool = ThreadPoolExecutor(thread_count())
    try:
        for _ in pool.map(work, slices):
            pass
    finally:
        pool.shutdown(cancel_futures=True)
