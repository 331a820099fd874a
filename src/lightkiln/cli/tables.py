"""Values and tables as a terminal shows them."""

from collections.abc import Sequence
from typing import Any


def print_table(header: Sequence[str] | None, rows: Sequence[Sequence[Any]]) -> None:
    lines = [[worded(value) for value in row] for row in ([header, *rows] if header else rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())


def worded(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(worded(item) for item in value) or "none"
    if isinstance(value, bool) or value is None:
        return {True: "yes", False: "no", None: "none"}[value]
    if isinstance(value, int | float):
        return f"{value:,}" if isinstance(value, int) else f"{value:.6g}"
    # A commit subject or a file name must not be able to steer the terminal.
    return "".join(c if c.isprintable() else " " for c in str(value))
