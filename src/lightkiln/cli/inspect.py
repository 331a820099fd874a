import json
from pathlib import Path
from typing import Annotated, Any

import typer

from lightkiln.cli.tables import print_table


def command(
    file: Annotated[Path, typer.Argument(help="A weight file, bake data or a transfer.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Describe a weight file or bake data."""
    from lightkiln.formats.describe import describe_file
    from lightkiln.formats.opening import read_head
    from lightkiln.prt.transfer_file import MAGIC, describe_transfer, read_transfer

    description: dict[str, Any]
    if read_head(file, len(MAGIC)) == MAGIC:
        description = {"kind": "transfer", **describe_transfer(read_transfer(file))}
    else:
        description = describe_file(file)
    if as_json:
        print(json.dumps(description, indent=2))
        return
    provenance = description.pop("provenance", {})
    facts = description | {name: provenance[name] for name in provenance if name not in description}
    print_table(None, [(name.replace("_", " "), value) for name, value in facts.items()])
