"""Compiling Numba kernels."""

import functools
import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.extending import register_jitable

from lightkiln.maths.threads import run_in_threads, thread_count

__all__ = ["kernel", "kernel_part", "run_in_threads", "thread_count"]

# A function inlined into kernels. It may not allocate: in return it counts no references,
# which threads would otherwise contend for on every call.
kernel_part: Any = register_jitable(forceinline=True, _nrt=False, error_model="numpy")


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


@functools.cache
def _kernel_sources_digest(folder: Path) -> str:
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    with_kernels = [source for source in sources if b"@kernel" in source or b"@intrinsic" in source]
    return hashlib.sha256(b"".join(with_kernels)).hexdigest()
