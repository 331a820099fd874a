"""Tables of numbers with a header, as spreadsheets and scripts save them."""

import csv
import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.opening import read_head
from lightkiln.formats.text import read_text
from lightkiln.progress import warn

HEADER_SEARCH_LINES = 200
_DELIMITERS = ",;\t| "
_ROWS_PER_WRITE = 65536
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_TOTALS_LABEL = re.compile(r"(grand|sub)?totals?:?|(sum|summe|gesamt|average|mean):?")
_SPACED_GROUPS = re.compile(r"[+-]?\d{1,3}([ '\u2019\u00a0\u202f]\d{3})+([.,]\d*)?")
_MARKED_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*(?!\1)[.,]\d+")
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class _Table:
    path: Path
    names: list[str]
    delimiter: str
    header_line: int
    body: str


def column_names(path: Path) -> list[str]:
    """The header's names, trimmed and in lower case."""
    return [name for name in _open(path, ("x", "y", "z")).names if name]


def read_columns(path: Path, names: Sequence[str], *, finite: bool = True) -> np.ndarray:
    """float64 [rows, len(names)]. With `finite=False`, NaN, infinity and empty cells pass."""
    wanted = [_plain_name(name) for name in names]
    table = _open(path, wanted)
    columns = _find_columns(table, wanted)
    _refuse_totals(table)
    values = _read_regular(table, columns)
    if values is None or (finite and not np.isfinite(values).all()):
        values = _read_cell_by_cell(table, columns, finite)
    if not len(values):
        raise LightkilnError(f"{path}: has a header but no rows")
    return values


def write_table(file: TextIO, names: Sequence[str], array: np.ndarray) -> None:
    """CSV with the fewest digits that read back as the same values."""
    csv.writer(file, lineterminator="\n").writerow(names)
    for start in range(0, len(array), _ROWS_PER_WRITE):
        rows = array[start : start + _ROWS_PER_WRITE].astype(str).tolist()
        text = "".join(",".join(row) + "\n" for row in rows)
        if array.dtype == np.float32:
            # The shortest spelling of this one value rounds to its neighbour by way of float64.
            text = text.replace("7.038531e-26", "7.0385307e-26")
        file.write(text)


def _open(path: Path, wanted: Sequence[str]) -> _Table:
    """The header is the line that names the most wanted columns, or else the most columns."""
    if read_head(path).startswith(_WORKBOOK_SIGNATURES):
        raise LightkilnError(f"{path}: is a workbook or an archive; save the sheet as CSV")
    text = read_text(path)
    lines = text.split("\n", HEADER_SEARCH_LINES)[:HEADER_SEARCH_LINES]
    best, header = (0, 0), None
    for index, line in enumerate(lines):
        for delimiter in _DELIMITERS:
            try:
                cells = next(_split(line.lstrip("#/"), delimiter), [])
            except csv.Error:
                continue
            names = [_plain_name(cell) for cell in cells]
            words = [name for name in names if name[:1].isalpha()]
            matches = len(set(wanted) & set(names))
            # A title is words between spaces too, so spaces count only around wanted names.
            if delimiter == " " and matches < min(2, len(wanted)):
                continue
            if (score := (matches, len(words) if delimiter != " " else 0)) > best:
                best, header = score, (names, delimiter, index + 1)
    if header is None:
        raise LightkilnError(f"{path}: has no header; its first line should be {','.join(wanted)}")
    names, delimiter, number = header
    start = sum(len(line) + 1 for line in lines[:number])
    return _Table(path, names, delimiter, number, text[start:])


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = io.StringIO(text)
    source = (line.replace("\t", " ").strip() for line in lines) if delimiter == " " else lines
    return csv.reader(source, delimiter=delimiter, skipinitialspace=True)


def _plain_name(cell: str) -> str:
    return "".join(cell.replace("\u200b", "").split()).strip("\"'").lower()


def _find_columns(table: _Table, wanted: list[str]) -> list[int]:
    where = f"{table.path}: the header on line {table.header_line}"
    if missing := [name for name in wanted if name not in table.names]:
        found = ", ".join(name[:30] for name in table.names[:30])
        raise LightkilnError(f"{where} has no column {', '.join(missing)}; it has {found}")
    if repeated := [name for name in wanted if table.names.count(name) > 1]:
        raise LightkilnError(f"{where} has more than one column {', '.join(repeated)}")
    return [table.names.index(name) for name in wanted]


def _refuse_totals(table: _Table) -> None:
    """A spreadsheet's last row of sums would pass for one more point."""
    above, _, last = table.body.rstrip("\n " + table.delimiter).rpartition("\n")
    if above and any(_TOTALS_LABEL.fullmatch(_plain_name(c)) for c in last.split(table.delimiter)):
        line = table.header_line + above.count("\n") + 2
        raise LightkilnError(f"{table.path}: line {line} is a row of totals; delete it")


def _read_regular(table: _Table, columns: list[int]) -> np.ndarray | None:
    """NumPy's parser for a table with nothing odd in it; None for any other."""
    body = table.body
    if '"' in body or "#" in body:
        return None
    if table.delimiter == ";" and "." not in body:
        body = body.replace(",", ".")
    # Naming every column makes NumPy check each row's width.
    fields = [(str(i), "f8" if i in columns else "U1") for i in range(len(table.names))]
    delimiter = None if table.delimiter == " " else table.delimiter
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            rows = np.loadtxt(body.split("\n"), fields, delimiter=delimiter, comments=None, ndmin=1)
    except ValueError:
        return None
    return np.stack([rows[str(column)] for column in columns], axis=1)


def _read_cell_by_cell(table: _Table, columns: list[int], finite: bool) -> np.ndarray:
    values = []
    # For each decimal mark, the first cell that must be using it and the first that may be.
    certain: set[str] = set()
    doubtful: dict[str, tuple[int, int, str]] = {}
    for line, cells in _rows(table):
        for column in columns:
            cell = cells[column].strip() if column < len(cells) else ""
            value = _number(cell) if cell else math.nan
            if value is None or (finite and not math.isfinite(value)):
                kind = "a number" if value is None else "a finite number"
                cause = f"{cell[:40]!r} is not {kind}" if cell else "the value is missing"
                raise _cell_error(table, line, column, cause)
            values.append(value)
            if "," in cell or "." in cell:
                mark = max(",.", key=cell.rfind)
                if _THOUSANDS_OR_DECIMALS.fullmatch(cell):
                    doubtful.setdefault(mark, (line, column, cell))
                else:
                    certain.add(mark)
    usual = {".", ","} if table.delimiter == ";" else {"."}
    for mark, (line, column, cell) in doubtful.items():
        alone = certain | set(doubtful) == {mark}
        if not (certain == {mark} or (alone and mark in usual)):
            advice = "save the file with one decimal mark and no thousands separators"
            raise _cell_error(
                table,
                line,
                column,
                f"the mark in {cell!r} may separate thousands or decimals; {advice}",
            )
    return np.array(values, np.float64).reshape(-1, len(columns))


def _rows(table: _Table) -> Iterator[tuple[int, list[str]]]:
    """Each data row and its line number."""
    reader = _split(table.body, table.delimiter)
    width = max(index for index, name in enumerate(table.names) if name) + 1
    line = table.header_line + 1
    commented: list[int] = []
    try:
        for cells in reader:
            filled = [index for index, cell in enumerate(cells) if cell.strip()]
            if filled and _is_comment(cells):
                if len(cells) == width:
                    commented.append(line)
            elif filled:
                if filled[-1] >= len(table.names) or (
                    table.delimiter == " " and len(cells) < width
                ):
                    raise LightkilnError(
                        f"{table.path}: line {line} has {filled[-1] + 1} values under a header of "
                        f"{width}; if its numbers have decimal commas, separate the columns by "
                        "semicolons"
                    )
                if any("\n" in cell and cell.count(table.delimiter) >= width - 1 for cell in cells):
                    raise csv.Error
                yield line, cells
            line = table.header_line + reader.line_num + 1  # type: ignore[attr-defined]
    except csv.Error:
        raise LightkilnError(f"{table.path}: line {line}: a quotation mark is not closed") from None
    if commented:
        warn(f"{table.path}: rows that begin with '# ' are left out, from line {commented[0]}")


def _is_comment(cells: list[str]) -> bool:
    """A row may begin with `#3` or a spreadsheet's `#N/A`, and must not vanish for it."""
    return cells[0].startswith("#") and (len(cells) == 1 or cells[0][1:2] in ("", " "))


def _number(cell: str) -> float | None:
    if "_" in cell:
        return None
    try:
        return float(cell)
    except ValueError:
        cell = cell.replace("\u2212", "-")
    if grouped := _MARKED_GROUPS.fullmatch(cell) or _SPACED_GROUPS.fullmatch(cell):
        cell = cell.replace(grouped[1][0], "")
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return None


def _cell_error(table: _Table, line: int, column: int, cause: str) -> LightkilnError:
    return LightkilnError(f"{table.path}: line {line}, column {table.names[column]}: {cause}")
