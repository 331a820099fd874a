"""Writing a file so that it is either whole or untouched."""

import json
import os
import re
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.formats.locked_files import discard, patiently

_ABANDONED_AFTER_SECONDS = 3600


@contextmanager
def atomic_path(target: Path) -> Iterator[Path]:
    """Yield a scratch path beside `target`, which takes its place if the block succeeds."""
    check_writable(target)
    scratch = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.partial")
    finished = False
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        _remove_abandoned(target)
        yield scratch
        try:
            with patiently(scratch.open, "rb+") as written:
                os.fsync(written.fileno())
            patiently(os.replace, scratch, target)
        except PermissionError as error:
            finished = True
            raise LightkilnError(
                f"{target}: cannot be replaced, as it is read-only or open in another program, "
                f"such as Unity or a virus scanner. The new file is {_rescued(scratch, target)}"
            ) from error
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        raise LightkilnError(f"{target}: cannot be written: {cause}") from error
    finally:
        if not finished:
            discard(scratch)


def _rescued(scratch: Path, target: Path) -> Path:
    """A scanner that forbids renaming a file still lets it be read."""
    for keep in (os.rename, shutil.copyfile):
        kept = target.with_name(f"{target.stem[:100]}.new-{secrets.token_hex(2)}{target.suffix}")
        with suppress(OSError):
            keep(scratch, kept)
            discard(scratch)
            return kept
    return scratch


def write_bytes(target: Path, *parts: bytes | memoryview) -> None:
    with atomic_path(target) as scratch, scratch.open("wb") as file:
        for part in parts:
            file.write(part)


def write_text(target: Path, text: str) -> None:
    write_bytes(target, text.encode("utf-8"))


def write_json(target: Path, value: object) -> None:
    write_text(target, json.dumps(value, indent=2, allow_nan=False) + "\n")


def check_writable(target: Path) -> None:
    """Refuse an output path that cannot work. Call it before long work, too."""
    if target.is_dir():
        raise LightkilnError(f"{target}: is a folder; give a file name")
    folder = next(parent for parent in target.absolute().parents if parent.exists())
    if not folder.is_dir():
        raise LightkilnError(f"{target}: cannot be written: {folder} is a file, not a folder")
    if not os.access(folder, os.W_OK):
        raise LightkilnError(f"{target}: cannot be written: no permission in {folder}")


def check_not_an_input(target: Path, *inputs: Path | None) -> None:
    for source in inputs:
        if source and source.exists() and target.exists() and target.samefile(source):
            raise LightkilnError(
                f"{target}: is an input too, and would be lost; choose another name"
            )


def _remove_abandoned(target: Path) -> None:
    """A killed writer cannot tidy up after itself; a live one keeps its file's time fresh."""
    ours = re.compile(rf"\.{re.escape(target.name[:100])}\.[0-9a-f]{{8}}\.partial")
    for sibling in target.parent.glob(".*.partial"):
        with suppress(OSError):
            age = time.time() - sibling.stat().st_mtime
            if ours.fullmatch(sibling.name) and age > _ABANDONED_AFTER_SECONDS:
                sibling.unlink()
