"""Compiling Numba kernels."""

import functools
import hashlib
import inspect
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.extending import register_jitable

_PACKAGE = Path(__file__).parents[1]
_OUR_IMPORT = re.compile(r"^from lightkiln\.([\w.]+) import (\w*)", re.MULTILINE)
# `_load_quickly` calls internals, so any other release uses its own loader.
_NUMBA_THAT_LOADS_QUICKLY = (0, 68)

# A function inlined into kernels. It may not allocate: in return it counts no references,
# which threads would otherwise contend for on every call.
kernel_part: Any = register_jitable(forceinline=True, _nrt=False, error_model="numpy")


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """`numba.njit` that releases the GIL and is cached on disk; takes njit's options."""
    if function is None:
        return functools.partial(kernel, **options)
    compiled: Any = numba.njit(nogil=True, cache=True, error_model="numpy", **options)(function)
    # Numba checks only the kernel's own file, and would miss a change to a callee elsewhere.
    index = getattr(getattr(compiled, "_cache", None), "_cache_file", None)
    if index is not None:
        index._source_stamp = _sources_digest(Path(inspect.getfile(function)))
        if numba.version_info.short == _NUMBA_THAT_LOADS_QUICKLY:
            compiled._cache.load_overload = functools.partial(_load_quickly, compiled._cache)
    return compiled


def _load_quickly(cache: Any, signature: Any, context: Any) -> Any:
    """Numba's own loader first imports its whole compiler, which is a third of a short stage."""
    from numba.core.runtime import rtsys

    rtsys.initialize(context)
    with cache._guard_against_spurious_io_errors():
        return cache._load_overload(signature, context)


@functools.cache
def _sources_digest(source: Path) -> str:
    """Of a file and every module of ours that it imports, however indirectly."""
    texts, pending = {}, [source]
    while pending:
        path = pending.pop()
        if path not in texts and path.is_file():
            texts[path] = path.read_bytes()
            for module, name in _OUR_IMPORT.findall(texts[path].decode()):
                stem = _PACKAGE.joinpath(*module.split("."))
                pending += [stem.with_suffix(".py"), stem / f"{name}.py"]
    return hashlib.sha256(b"".join(sorted(texts.values()))).hexdigest()
