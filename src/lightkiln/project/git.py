"""Running git."""

import os
import subprocess
from collections.abc import Mapping
from pathlib import Path

from lightkiln.errors import LightkilnError


def git(folder: Path, *arguments: str | Path, environment: Mapping[str, str] | None = None) -> str:
    """Its output; a failure is an error that quotes git."""
    result = _run(folder, arguments, environment)
    if result.returncode != 0:
        said = result.stderr.decode(errors="replace").strip().splitlines() or ["no message"]
        raise LightkilnError(f"{folder}: git {arguments[0]} failed: {said[-1]}")
    return result.stdout.decode(errors="replace").strip()


def try_git(folder: Path, *arguments: str | Path) -> bytes | None:
    """Its output, or None where git says no."""
    result = _run(folder, arguments, None)
    return result.stdout if result.returncode == 0 else None


def find_commit(folder: Path, revision: str) -> str | None:
    found = try_git(
        folder, "rev-parse", "--verify", "-q", "--end-of-options", f"{revision}^{{commit}}"
    )
    return found.decode().strip() if found else None


def _run(
    folder: Path, arguments: tuple[str | Path, ...], environment: Mapping[str, str] | None
) -> subprocess.CompletedProcess[bytes]:
    try:
        return subprocess.run(
            ["git", "-C", folder, *arguments],
            capture_output=True,
            stdin=subprocess.DEVNULL,
            env={**os.environ, **(environment or {})},
        )
    except FileNotFoundError:
        raise LightkilnError("git is not installed, or not on the PATH") from None
