"""Running a program while following its log, so that it cannot outlive a timeout or a cancel."""

import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

_POLL_SECONDS = 0.1
_CENSUS_SECONDS = 2.0
_GRACE_SECONDS = 3.0


def run_logged(
    command: list[str], log: Path, console: Path, timeout: float, on_line: Callable[[str], None]
) -> int | None:
    """The exit code, or None after `timeout`. `on_line` may raise to stop the program."""
    tails = [_Tail(log), _Tail(console)]
    with _termination_as_exit(), console.open("wb") as output:
        process = psutil.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.STDOUT
        )
        started = counted = time.monotonic()
        # Helpers are noted as they appear: once their parent has gone they cannot be traced.
        family: set[psutil.Process] = set()
        code = None
        try:
            while code is None and time.monotonic() - started < timeout:
                time.sleep(_POLL_SECONDS)
                code = process.poll()
                for tail in tails:
                    for line in tail.new_lines(finished=code is not None):
                        on_line(line)
                if time.monotonic() - counted > _CENSUS_SECONDS:
                    family |= _descendants(process)
                    counted = time.monotonic()
        finally:
            # An Editor that ends by itself leaves a licensing client that others may share.
            if code is None:
                _end_all([process, *family | _descendants(process)])
    return code


class _Tail:
    def __init__(self, path: Path) -> None:
        self._path, self._offset, self._unfinished = path, 0, b""

    def new_lines(self, finished: bool) -> list[str]:
        with suppress(FileNotFoundError, PermissionError), self._path.open("rb") as file:
            file.seek(self._offset)
            self._unfinished += file.read()
            self._offset = file.tell()
        *lines, self._unfinished = (self._unfinished + b"\n" * finished).split(b"\n")
        return [line.decode("utf-8", "replace").strip() for line in lines]


def _descendants(process: psutil.Process) -> set[psutil.Process]:
    try:
        return set(process.children(recursive=True))
    except psutil.Error:
        return set()


def _end_all(processes: list[psutil.Process]) -> None:
    try:
        for process in processes:
            with suppress(psutil.Error):
                process.terminate()
        deadline = time.monotonic() + _GRACE_SECONDS
        while time.monotonic() < deadline and any(map(is_alive, processes)):
            time.sleep(_POLL_SECONDS)
    finally:
        for process in processes:
            with suppress(psutil.Error):
                process.kill()
        with suppress(psutil.Error):
            processes[0].wait(_GRACE_SECONDS)


def is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


@contextmanager
def _termination_as_exit() -> Iterator[None]:
    """A scheduler cancels with a signal that would otherwise skip every `finally`."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    numbers = [getattr(signal, n) for n in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, n)]
    deadly = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in deadly:
        signal.signal(number, lambda received, _: sys.exit(128 + received))
    try:
        yield
    finally:
        for number in deadly:
            signal.signal(number, signal.SIG_DFL)
