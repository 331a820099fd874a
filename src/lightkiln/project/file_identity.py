"""A file's name and digest, made to be the same in every clone and on every system."""

import hashlib
import os
import unicodedata
from collections.abc import Iterable
from pathlib import Path, PurePath

from lightkiln.formats.digest import file_digest

# Git takes a file for text if its start has no zero byte. These can start like text.
_BINARY_SUFFIXES = (".bin", ".bytes", ".exr", ".glb", ".hdr")
_START = 8000
_LEFT_BY_SYSTEMS = ("thumbs.db", "desktop.ini", "__pycache__")


class FileIdentities:
    """Reads each file once, however many stages and levels use it."""

    def __init__(self) -> None:
        self._known: dict[Path, tuple[str, str]] = {}

    def of(self, files: Iterable[Path]) -> dict[str, str]:
        """Digests by label, in an order that does not depend on the system."""
        files = list(files)
        for file in files:
            if file not in self._known:
                self._known[file] = label(file), content_digest(file)
        return dict(sorted(self._known[file] for file in files))


def content_digest(path: Path) -> str:
    """Line endings do not count in a text file, since git may change them in each clone."""
    with path.open("rb") as file:
        if not _is_text(path, file.read(_START)):
            return file_digest(path)
        file.seek(0)
        hashed = hashlib.sha256()
        while block := file.read(1 << 22) + file.readline():
            hashed.update(block.replace(b"\r\n", b"\n"))
    return hashed.hexdigest()


def has_digest(name: PurePath, content: bytes, digest: str) -> bool:
    """Version 0.1.0 hashed text with whichever line endings it had, so those are tried too."""
    if hashlib.sha256(content).hexdigest() == digest:
        return True
    if not _is_text(name, content[:_START]):
        return False
    unix = content.replace(b"\r\n", b"\n")
    forms = (unix.replace(b"\n", ending) for ending in (b"\n", b"\r\n"))
    return any(hashlib.sha256(form).hexdigest() == digest for form in forms)


def label(path: Path) -> str:
    """The path from the current folder, spelt as it is on disk."""
    if path.is_absolute() and path.is_relative_to(Path.cwd()):
        path = path.relative_to(Path.cwd())
    path = Path(os.path.normpath(path))
    spelt = Path(path.anchor)
    for part in path.parts[len(spelt.parts) :]:
        spelt /= _as_on_disk(spelt, part)
    return unicodedata.normalize("NFC", spelt.as_posix())


def is_stray(path: PurePath) -> bool:
    """Whether a file manager, an editor or Python left the file there."""
    return any(
        part.startswith(".") or part.endswith("~") or part.lower() in _LEFT_BY_SYSTEMS
        for part in path.parts
    )


def _is_text(name: PurePath, start: bytes) -> bool:
    return name.suffix.lower() not in _BINARY_SUFFIXES and b"\0" not in start


def _as_on_disk(folder: Path, name: str) -> str:
    """Windows and macOS open a file under any letter case."""
    try:
        names = os.listdir(folder)
    except OSError:
        return name
    if name in names:
        return name
    return next((found for found in names if found.casefold() == name.casefold()), name)
