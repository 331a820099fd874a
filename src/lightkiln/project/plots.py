"""Tables of numbers for `dvc plots`."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path

from lightkiln.formats.atomic import write_text


def write_plot(path: Path, rows: Sequence[Mapping[str, object]]) -> None:
    text = io.StringIO()
    columns = dict.fromkeys(name for row in rows for name in row)
    writer = csv.DictWriter(text, list(columns), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_text(path, text.getvalue())
