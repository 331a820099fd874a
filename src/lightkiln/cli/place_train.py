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
        list[Path],
        typer.Argument(
            help="Folders from `place-label`, each with features.txt and comparisons.txt. All of "
            "them are learnt from together."
        ),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The .bytes file to write the network to.")
    ],
    settings: PlacerTrainSettings,
) -> None:
    """Train a network to place light probes as the examples from `place-label` do.

    It prints its scores as JSON. AUC is the chance that the network ranks a place with a probe
    above a place without one, so 1 is perfect and 0.5 is no better than guessing.
    """
    from lightkiln.probes.training import train_to_file

    print(json.dumps(train_to_file(folders, output, settings), indent=2))
    say(f"wrote {output}")
