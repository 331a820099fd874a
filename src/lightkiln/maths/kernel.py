"""Compiling Numba kernels, and running them on every core."""

import functools
import hashlib
import inspect
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numba

THREAD_VARIABLES = ("LIGHTKILN_THREADS", "NUMBA_NUM_THREADS")


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """`numba.njit` that releases the GIL and is cached on disk; takes njit's options."""
    if function is None:
        return functools.partial(kernel, **options)
    compiled: Any = numba.njit(nogil=True, cache=True, error_model="numpy", **options)(function)
    # Numba checks only the kernel's own file, and would miss a change to a callee beside it.
    index = getattr(getattr(compiled, "_cache", None), "_cache_file", None)
    if index is not None:
        index._source_stamp = _kernel_sources_digest(Path(inspect.getfile(function)).parent)
    return compiled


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


@functools.cache
def _kernel_sources_digest(folder: Path) -> str:
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    with_kernels = [source for source in sources if b"@kernel" in source or b"@intrinsic" in source]
    return hashlib.sha256(b"".join(with_kernels)).hexdigest()
