"""Making sure that a DVC process does not outlive the run that started it."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from lightkiln.formats.atomic import write_json
from lightkiln.project import layout

_NOTES = layout.STATE / "processes"


@contextmanager
def adopted(root: Path, pid: int) -> Iterator[None]:
    """End the process with the block, and leave a note for `end_orphans` in case we die."""
    note = root / _NOTES / f"{pid}.json"
    child = psutil.Process(pid)
    write_json(note, [pid, child.create_time()])
    try:
        yield
    finally:
        _end_tree(child)
        note.unlink(missing_ok=True)


def end_orphans(root: Path) -> None:
    """End what a killed run left behind. The caller must hold the lock on `root`."""
    for note in (root / _NOTES).glob("*.json"):
        with suppress(psutil.Error, ValueError):
            pid, started = json.loads(note.read_bytes())
            # Process numbers are reused; start times are not.
            if (process := psutil.Process(pid)).create_time() == started:
                _end_tree(process)
        note.unlink(missing_ok=True)


def _end_tree(process: psutil.Process) -> None:
    with suppress(psutil.Error):
        family = [process, *process.children(recursive=True)]
        for member in family:
            with suppress(psutil.Error):
                member.terminate()
        for survivor in psutil.wait_procs(family, timeout=5)[1]:
            with suppress(psutil.Error):
                survivor.kill()
