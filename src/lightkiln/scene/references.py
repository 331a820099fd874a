"""Finding the files that a scene names, though it was saved on another system."""

import os
import unicodedata
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath

from lightkiln.errors import LightkilnError


def require_file(owner: Path, names: Iterable[str], what: str) -> Path:
    names = list(names)
    if found := find_file(owner, names):
        return found
    raise LightkilnError(f"{owner}: its {what} is missing: {names[0]} (looked in {owner.parent})")


def find_file(owner: Path, names: Iterable[str]) -> Path | None:
    """The file that `owner` means by a name, given as each of its possible spellings."""
    for name in names:
        written = PureWindowsPath(name)
        found = _relocate(owner, written) if written.anchor else _descend(owner, written.parts)
        if found:
            return found
    return None


def folded(name: str) -> str:
    """Equal for names that Windows or macOS would take as the same."""
    return unicodedata.normalize("NFC", name).casefold()


def _relocate(owner: Path, written: PureWindowsPath) -> Path | None:
    """An absolute path is often the artist's own disk's: then look for its end beside `owner`."""
    as_written = Path(written.as_posix())
    # Opening another machine's share would be a network call that nobody asked for.
    elsewhere = written.drive.startswith("\\\\") and written.drive != owner.absolute().drive
    if not elsewhere and as_written.is_absolute() and os.path.isfile(as_written):
        return as_written
    tails = (written.parts[start:] for start in range(1, len(written.parts)))
    return next(filter(None, (_descend(owner, tail) for tail in tails)), None)


def _descend(owner: Path, parts: tuple[str, ...]) -> Path | None:
    place = owner.parent
    for part in parts:
        if os.path.exists(place / part):
            place /= part
            continue
        try:
            matches = sorted(name for name in os.listdir(place) if folded(name) == folded(part))
        except OSError:
            return None
        if len(matches) > 1:
            raise LightkilnError(
                f"{owner}: {part} could be {' or '.join(matches)}; correct its letter case"
            )
        if not matches:
            return None
        place /= matches[0]
    return place if os.path.isfile(place) else None
