"""Messages and progress on standard error: a live bar on a terminal, plain lines in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import timedelta

LOG_INTERVAL_SECONDS = 10.0

Advance = Callable[[int], None]

_listener: ContextVar[Callable[[str], None]] = ContextVar("listener")


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def warn(message: str) -> None:
    _remark(f"warning: {message}")


def note(message: str) -> None:
    """Say what was decided for the user, where that is most likely right."""
    _remark(f"note: {message}")


@contextmanager
def gathered_remarks() -> Iterator[list[str]]:
    """Keep warnings and notes in a list, in place of printing them."""
    remarks: list[str] = []
    token = _listener.set(remarks.append)
    try:
        yield remarks
    finally:
        _listener.reset(token)


def _remark(message: str) -> None:
    _listener.get(say)(message)


@contextmanager
def progress(label: str, total: int, done: int = 0) -> Iterator[Advance]:
    """Yield a function to call with each amount of work finished; `done` is resumed work."""
    if sys.stderr.isatty():
        with _live_bar(label, total, done) as advance:
            yield advance
    else:
        yield _log_lines(label, total, done)


@contextmanager
def _live_bar(label: str, total: int, done: int) -> Iterator[Advance]:
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), redirect_stdout=False, transient=True) as bar:
        task = bar.add_task(escape(label), total=total, completed=done)
        yield lambda amount: bar.advance(task, amount)


def _log_lines(label: str, total: int, resumed: int) -> Advance:
    started = last_line = time.monotonic()
    done = resumed

    def advance(amount: int) -> None:
        nonlocal done, last_line
        done += amount
        now = time.monotonic()
        if now - last_line >= LOG_INTERVAL_SECONDS and resumed < done < total:
            last_line = now
            remaining = (now - started) * (total - done) / (done - resumed)
            say(f"{label}: {done / total:.0%}, {timedelta(seconds=round(remaining))} left")

    return advance
