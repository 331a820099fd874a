"""Why each level that failed in the latest run did so."""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from lightkiln.formats.atomic import write_json
from lightkiln.project import layout

KEEP_GOING = "LIGHTKILN_KEEP_GOING"
"""Tells `check` that its caller reads the faults, and runs only the levels that have none."""
_FAULTS = layout.STATE / "faults.json"


def read_faults(root: Path) -> dict[str, str]:
    with suppress(OSError, ValueError):
        return dict(json.loads((root / _FAULTS).read_bytes()))
    return {}


def write_faults(root: Path, faults: Mapping[str, str]) -> None:
    if faults:
        write_json(root / _FAULTS, faults)
    else:
        (root / _FAULTS).unlink(missing_ok=True)
