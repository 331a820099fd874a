import json
from pathlib import Path
from typing import Annotated, Any

import typer

from lightkiln.cli.options import with_settings
from lightkiln.cli.tables import print_table, worded
from lightkiln.settings.importing import ImportSettings


@with_settings
def command(
    file: Annotated[
        Path,
        typer.Argument(help="A scene, a weight file, bake data or a file from `lightkiln prt`."),
    ],
    importing: ImportSettings,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Describe a scene, a weight file or bake data.

    For a scene, it also lists everything that a bake would leave out or warn you about.
    """
    description = _describe(file, importing)
    if as_json:
        print(json.dumps(description, indent=2))
        return
    provenance, remarks = description.pop("provenance", {}), description.pop("remarks", [])
    facts = description | {name: provenance[name] for name in provenance if name not in description}
    print_table(None, [(name.replace("_", " "), value) for name, value in facts.items()])
    for remark in remarks:
        print(f"\n{worded(remark)}")


def _describe(file: Path, importing: ImportSettings) -> dict[str, Any]:
    from lightkiln.formats.describe import describe_file
    from lightkiln.formats.opening import read_head
    from lightkiln.prt.transfer_file import MAGIC, describe_transfer, read_transfer
    from lightkiln.scene.load import is_scene_file

    if read_head(file, len(MAGIC)) == MAGIC:
        return {"kind": "transfer", **describe_transfer(read_transfer(file))}
    if not is_scene_file(file):
        return describe_file(file)
    from lightkiln.level.describe import describe_scene

    # A lost texture is one more thing to report, not a reason to report nothing.
    return describe_scene(file, importing.model_copy(update={"missing_textures": "colour"}))
