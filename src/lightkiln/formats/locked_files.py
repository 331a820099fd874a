"""Windows cannot rename or delete a file that a virus scanner, an indexer or Unity has open."""

import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
# About six seconds in all. A scan of a large file takes a second or two.
PAUSES = (0.01, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 2.0)


def patiently(action: Callable[..., T], *arguments: object) -> T:
    """Call `action`, and again for a few seconds while it is refused."""
    for pause in PAUSES:
        try:
            return action(*arguments)
        except PermissionError:
            time.sleep(pause)
    return action(*arguments)


def discard(path: Path) -> None:
    """Delete a file that is no longer needed. Failing to must not fail the work that made it."""
    with suppress(OSError):
        path.unlink()
