"""The lines of an OBJ file, sorted by keyword and parsed in bulk."""

import re
import warnings
from array import array
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.text import decode

_CONTINUATION = re.compile(rb"\\[ \t]*$")
_COMMENT = re.compile(rb"#[^\n]*")
_RUN_ENDS = {lead: re.compile(rb"\n(?!%b)" % lead) for lead in (b"v ", b"vt ", b"vn ", b"f ")}
_ROWS_PER_BATCH = 20_000


@dataclass
class Statements:
    """What follows one keyword, wherever it occurs."""

    rows: list[bytes] = field(default_factory=list)
    lines: "array[int]" = field(default_factory=lambda: array("q"))

    def error(self, path: Path, row: int, cause: str) -> LightkilnError:
        text = decode(self.rows[row]).strip()
        return LightkilnError(f"{path}: line {self.lines[row]}: {text[:60]!r} {cause}")


def join_continuations(text: bytes) -> bytes:
    """Lines that end in a backslash joined to the next, with every line number kept."""
    if b"\\" not in text or not re.search(rb"\\[ \t]*\n", text):
        return text
    lines, start = text.split(b"\n"), 0
    pieces: list[bytes] = []
    for number, line in enumerate(lines):
        # A comment may end in a folder's name, and a Shift JIS letter in a backslash's byte.
        mark = b"\\" in line and not line.lstrip().startswith(b"#") and _CONTINUATION.search(line)
        if mark and line[mark.start() - 1] < 0x80:
            start = start if pieces else number
            pieces.append(line[: mark.start()].rstrip())
            lines[number] = b""
        elif pieces:
            lines[start], lines[number], pieces = b" ".join([*pieces, line.lstrip()]), b"", []
    if pieces:
        lines[start] = b" ".join(pieces)
    return b"\n".join(lines)


def sort_statements(text: bytes) -> defaultdict[bytes, Statements]:
    found: defaultdict[bytes, Statements] = defaultdict(Statements)
    text, at, number = text + b"\n", 0, 1
    while at < len(text):
        # Nearly all of a large file is runs of one keyword, which are split in a single call.
        lead = text[at : at + 2] if text[at + 1 : at + 2] == b" " else text[at : at + 3]
        if (run_end := _RUN_ENDS.get(lead)) and (last := run_end.search(text, at)):
            end, key = last.start(), lead.rstrip()
            rows = text[at + len(lead) : end].split(b"\n" + lead)
        else:
            end = text.index(b"\n", at)
            key, *rows = [*text[at:end].split(None, 1), b"", b""][:2]
        if key:
            statements = found[key.lower()]
            statements.rows += rows
            statements.lines.extend(range(number, number + len(rows)))
        at, number = end + 1, number + len(rows)
    return found


def parse_floats(path: Path, statements: Statements) -> tuple[np.ndarray, np.ndarray]:
    """Every number in order, and how many each row has."""
    values, counts = [np.empty(0)], [np.empty(0, np.int64)]
    for first in range(0, len(statements.rows), _ROWS_PER_BATCH):
        # Some exporters write numbers in the user's locale.
        text = _batch(statements, first).replace(b",", b".")
        starts, per_row = _words(text)
        values.append(_numbers(path, statements, first, text, np.float64, len(starts)))
        counts.append(per_row)
    return np.concatenate(values), np.concatenate(counts)


def parse_corners(path: Path, faces: Statements) -> tuple[np.ndarray, ...]:
    """Each corner's vertex, texture and normal index as written (0 for none); each face's count."""
    vertices, uvs, normals, counts = ([np.empty(0, np.int64)] for _ in range(4))
    for first in range(0, len(faces.rows), _ROWS_PER_BATCH):
        text = _batch(faces, first).replace(b"\t", b" ").replace(b"//", b"/0/")
        text = text.replace(b"/ ", b" ").replace(b"/\n", b"\n")
        starts, per_face = _words(text)
        slashes = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("/"))
        slashes_before = np.searchsorted(slashes, np.append(starts, len(text)))
        count = len(starts) + len(slashes)
        numbers = _numbers(path, faces, first, text.replace(b"/", b" "), np.int64, count)
        at, has_uv = np.arange(len(starts)) + slashes_before[:-1], np.diff(slashes_before) > 0
        vertices.append(numbers[at])
        uvs.append(np.where(has_uv, numbers[at + has_uv], 0))
        has_normal = np.diff(slashes_before) > 1
        normals.append(np.where(has_normal, numbers[at + 2 * has_normal], 0))
        counts.append(per_face)
    return tuple(map(np.concatenate, (vertices, uvs, normals, counts)))


def _batch(statements: Statements, first: int) -> bytes:
    text = b"\n".join(statements.rows[first : first + _ROWS_PER_BATCH]) + b"\n"
    return _COMMENT.sub(b"", text) if b"#" in text else text


def _words(text: bytes) -> tuple[np.ndarray, np.ndarray]:
    """Where each word starts, and how many each line has."""
    letters = np.frombuffer(text, np.uint8)
    inside = np.concatenate([[False], letters > ord(" ")])
    starts = np.flatnonzero(inside[1:] & ~inside[:-1])
    return starts, np.diff(np.searchsorted(starts, np.flatnonzero(letters == ord("\n"))), prepend=0)


def _numbers(
    path: Path, statements: Statements, first: int, text: bytes, dtype: type, count: int
) -> np.ndarray:
    if (values := _try_numbers(text, dtype, count)) is not None:
        return values
    for row, line in enumerate(text.split(b"\n")[:-1], first):
        written = statements.rows[row].partition(b"#")[0]
        if _try_numbers(line, dtype, len(line.split())) is None or re.search(
            rb"(^|\s)/|///", written
        ):
            raise statements.error(path, row, "is not a list of numbers")
    raise statements.error(path, first, "or a line after it is not a list of numbers")


def _try_numbers(text: bytes, dtype: type, count: int) -> np.ndarray | None:
    if not text.strip():
        return None if count else np.empty(0, dtype)
    try:
        with warnings.catch_warnings(action="error"):
            values: np.ndarray = np.fromstring(text, dtype, sep=" ")
    except (ValueError, DeprecationWarning):
        return None
    return values if len(values) == count else None
