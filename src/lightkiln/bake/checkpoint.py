"""Finished blocks of a bake, kept on disk so that a killed bake carries on."""

import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np

from lightkiln.formats.atomic import atomic_path
from lightkiln.formats.locked_files import discard


class BakeCheckpoint:
    """A folder of blocks. Each is named after the digest of all that it was computed from."""

    def __init__(self, folder: Path, digest: str) -> None:
        self._folder, self._digest = folder, digest[:24]
        for block in folder.glob("*.block"):
            if not block.name.startswith(self._digest):
                discard(block)

    def load(self, rows: slice) -> tuple[np.ndarray, np.ndarray] | None:
        """Values and variance; None if the block is missing or fails its checksum."""
        try:
            with self._path(rows).open("rb") as file, np.load(file) as block:
                return block["values"], block["variance"]
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None

    def save(self, rows: slice, values: np.ndarray, variance: np.ndarray) -> None:
        with atomic_path(self._path(rows)) as scratch, scratch.open("wb") as file:
            np.savez(file, values=values, variance=variance)

    def _path(self, rows: slice) -> Path:
        return self._folder / f"{self._digest}-{rows.start}-{rows.stop}.block"


def discard_checkpoint(folder: Path) -> None:
    """Call this once the finished bake is safely written."""
    for block in (*folder.glob("*.block"), *folder.glob(".*.block.*.partial")):
        discard(block)
    with suppress(OSError):
        folder.rmdir()
