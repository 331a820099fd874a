"""The `check` stage: validate every level, and write what its stages depend on."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lightkiln.errors import LightkilnError, describe_os_error
from lightkiln.project import layout
from lightkiln.project.code_digest import parsing_remembered
from lightkiln.project.faults import KEEP_GOING, write_faults
from lightkiln.project.file_identity import FileIdentities
from lightkiln.project.inputs import json_bytes, stage_inputs, store_inputs, write_if_changed
from lightkiln.project.level_graph import own_stages, write_level_graphs
from lightkiln.project.levels import level_names, level_values
from lightkiln.project.params import read_params
from lightkiln.project.validation import valid_params

_CHECKED_TEXT = b"Added levels depend on this file, so that DVC runs `check` before them.\n"


class LevelInputs:
    """What each level's inputs/ should hold now. The current folder must be the project's root."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values, self._identities = values, FileIdentities()
        self._own_stages = own_stages(read_params(layout.GRAPH), Path())

    def of(self, level: str) -> dict[str, bytes]:
        params = valid_params(self._values, level)
        try:
            contents = stage_inputs(params, layout.STAGES, self._identities, self._own_stages)
        except OSError as error:
            raise LightkilnError(describe_os_error(error)) from error
        if level != layout.MAIN:
            # Without the grids, which no stage reads, editing one does not touch every level.
            values = {**level_values(self._values, level), "sweep": {}}
            contents[layout.LEVEL_PARAMS.name] = json_bytes(values)
        return contents


def check_project() -> None:
    """Validate params.yaml, and bring inputs/ up to date for every level."""
    values = read_params()
    valid_params(values)
    names, inputs, faults = level_names(values), LevelInputs(values), {}
    regraphed = write_level_graphs(Path(), values)
    with parsing_remembered(layout.CODE_DIGESTS):
        for name in names:
            try:
                store_inputs(layout.level_folder(name) / layout.INPUTS, inputs.of(name))
            except LightkilnError as error:
                if len(names) == 1:
                    raise
                faults[name] = str(error)
    if len(names) > 1:
        write_if_changed(layout.CHECKED, _CHECKED_TEXT)
    write_faults(Path(), faults)
    if faults and not os.environ.get(KEEP_GOING):
        causes = "; ".join(f"level {name}: {cause}" for name, cause in faults.items())
        raise LightkilnError(f"{causes}. `lightkiln repro` carries on with the other levels")
    if unseen := [path for path in regraphed if path.is_file()]:
        raise LightkilnError(
            f"{unseen[0].as_posix()} was out of date when DVC read it, and has now been updated; "
            "run the same command again"
        )
