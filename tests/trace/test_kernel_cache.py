"""Kernels that one process compiles and the next loads."""

import subprocess
import sys

import numba
import pytest

from lightkiln.maths.kernel import _NUMBA_THAT_LOADS_QUICKLY

SCRIPT = """
import sys
import numpy as np
from lightkiln.maths.kernel import kernel

@kernel
def doubled(values):
    return 2 * values

print(doubled(np.arange(3)).sum(), "numba.np.linalg" in sys.modules)
if len(sys.argv) > 1:
    print(doubled(np.full(2, 0.25)).sum())
"""


@pytest.mark.skipif(
    numba.version_info.short != _NUMBA_THAT_LOADS_QUICKLY, reason="this Numba uses its own loader"
)
def test_a_cached_kernel_loads_without_the_compiler_and_can_still_compile(tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)

    def printed(*arguments):
        return subprocess.check_output([sys.executable, script, *arguments], text=True).split()

    assert printed() == ["6", "True"]
    assert printed("a new type too") == ["6", "False", "1.0"]
