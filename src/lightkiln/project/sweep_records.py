"""What a sweep keeps of each finished entry, beside its weight file."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from lightkiln.formats.atomic import write_json

FORMAT_VERSION = 1
TABLE = "results.parquet"
OWN = "params.yaml"
"""The name under which the project's own network is ranked."""


@dataclass(frozen=True)
class Record:
    name: str
    inputs: str
    """A digest of the samples, the settings and the code that trained it."""
    md5: str
    settings: dict[str, Any]
    scores: dict[str, float]
    origin: dict[str, Any]
    version: int = FORMAT_VERSION

    @property
    def file_name(self) -> str:
        return f"{self.name}.bin"


def write_record(folder: Path, record: Record) -> None:
    write_json(folder / f"{record.name}.json", asdict(record))


def read_records(folder: Path) -> list[Record]:
    """A record that cannot be read is as good as absent: its entry is trained again."""
    records = []
    for path in sorted(folder.glob("*.json")):
        with suppress(ValueError, TypeError):
            records.append(Record(**json.loads(path.read_bytes())))
    return [record for record in records if record.version == FORMAT_VERSION]
