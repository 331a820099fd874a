"""A run's state on disk, so that a killed run carries on to the same result."""

import glob
import hashlib
import time
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from lightkiln import __version__
from lightkiln.formats.atomic import check_writable
from lightkiln.formats.locked_files import discard
from lightkiln.formats.model_file import ARCHIVE_FAULTS, read_archive, write_archive
from lightkiln.progress import say, warn

INTERVAL_SECONDS = 15.0
# Saving a large network takes seconds, and may take no more than this share of the run.
_MOST_OF_THE_TIME = 0.05


class Checkpoint:
    def __init__(self, path: Path, description: str, blocks: Iterable[np.ndarray]) -> None:
        """`description` and `blocks` are all that the run depends on, but for its code."""
        check_writable(path)
        digest = hashlib.sha256(f"{__version__} {np.__version__} {description}".encode())
        for source in _sources():
            digest.update(source.read_bytes())
        for block in blocks:
            digest.update(block.data)
        self._path, self._digest = path, digest.hexdigest()
        self._due = time.monotonic() + INTERVAL_SECONDS

    def load(self) -> tuple[dict, dict[str, np.ndarray]] | None:
        if not self._path.exists():
            return None
        try:
            header, arrays = read_archive(self._path)
            if header["digest"] == self._digest:
                return header["run"], arrays
            say(
                f"{self._path}: this unfinished training is from other samples, settings or code; "
                "starting afresh"
            )
        except (*ARCHIVE_FAULTS, TypeError):
            warn(f"{self._path}: the checkpoint is damaged; starting afresh")
        return None

    @property
    def is_due(self) -> bool:
        return time.monotonic() >= self._due

    def save(self, run: dict, arrays: dict[str, np.ndarray]) -> None:
        began = time.monotonic()
        write_archive(self._path, {"digest": self._digest, "run": run}, arrays)
        now = time.monotonic()
        self._due = now + max(INTERVAL_SECONDS, (now - began) / _MOST_OF_THE_TIME)

    def discard(self) -> None:
        unfinished = self._path.parent.glob(f".{glob.escape(self._path.name)}.*.partial")
        for path in (self._path, *unfinished):
            discard(path)


def _sources() -> list[Path]:
    folder = Path(__file__).parent
    return [*sorted(folder.rglob("*.py")), folder.parent / "formats" / "architecture.py"]
