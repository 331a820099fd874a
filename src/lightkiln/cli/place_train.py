import json
from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.progress import say
from lightkiln.settings.place import PlacerTrainSettings


@with_settings
def command(
    folders: Annotated[
        list[Path], typer.Argument(help="Folders with features.txt and comparisons.txt, to pool.")
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The placer, a .bytes file.")],
    settings: PlacerTrainSettings,
) -> None:
    """Train a probe placer on labelled scenes, and print its AUC as JSON."""
    from lightkiln.probes.training import train_to_file

    print(json.dumps(train_to_file(folders, output, settings), indent=2))
    say(f"wrote {output}")
