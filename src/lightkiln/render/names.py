"""Users' names as parts of file names that every system accepts."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

_LONGEST_BYTES = 64
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def safe_names(names: Iterable[str], fallback: str, reserved: Iterable[str] = ()) -> list[str]:
    """Letters, digits, hyphens and underscores alone; distinct even where case is ignored."""
    taken = set(reserved)
    results = []
    for name in names:
        stem = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFKC", name)).strip("_-")
        stem = stem.encode()[:_LONGEST_BYTES].decode(errors="ignore") or fallback
        unique, number = stem, 1
        while unique.upper().casefold() in taken or _WINDOWS_DEVICE.fullmatch(unique):
            number += 1
            unique = f"{stem}-{number}"
        taken.add(unique.upper().casefold())
        results.append(unique)
    return results


def picture_path(folder: Path, *safe_parts: str) -> Path:
    """Safe names hold no dots, so different parts never make the same file name."""
    return folder / ".".join([*safe_parts, "png"])


def plan_path(folder: Path, weights: str) -> Path:
    """In a folder of their own, so that the pictures beside the page are all cameras'."""
    return picture_path(folder / "plans", weights)
