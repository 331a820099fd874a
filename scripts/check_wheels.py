"""Check that everything resolves to wheels, on each system and Python that lightkiln supports.

It needs uv (`pip install uv`) and the package index, from which it reads only metadata.
"""

import itertools
import os
import runpy
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SETUP = runpy.run_path(str(ROOT / "run.py"))
SYSTEMS = {
    "Windows x64": "x86_64-pc-windows-msvc",
    "Apple silicon": "aarch64-apple-darwin",
    "Linux x64": "x86_64-manylinux_2_34",
}
PINNED_TESTS = ["--constraint", "constraints.txt", "--extra", "dev"]


def fault_in(system: str, python: str, options: list[str]) -> str:
    resolve = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--quiet"]
    target = ["--python-platform", system, "--python-version", python, "--only-binary", ":all:"]
    result = subprocess.run(
        [*resolve, *target, *options],
        cwd=ROOT,
        env={**os.environ, "MACOSX_DEPLOYMENT_TARGET": f"{SETUP['OLDEST_MACOS']}.0"},
        capture_output=True,
        encoding="utf-8",
    )
    return (result.stderr or "uv failed") if result.returncode else ""


def main() -> int:
    faults = 0
    for (name, system), python in itertools.product(SYSTEMS.items(), SETUP["PYTHONS"]):
        shaders = [] if "darwin" in system else ["--extra", "shaders"]
        for way, options in (("pip install", []), ("run.py test", PINNED_TESTS + shaders)):
            fault = fault_in(system, python, options)
            print(f"{name}, Python {python}, {way}: {fault or 'all wheels'}", flush=True)
            faults += bool(fault)
    return min(faults, 1)


if __name__ == "__main__":
    sys.exit(main())
