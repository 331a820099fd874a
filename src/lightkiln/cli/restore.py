from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.level_option import LevelOption
from lightkiln.progress import say


def command(
    revision: Annotated[
        str,
        typer.Argument(help="A git commit, branch or tag. `lightkiln versions` lists the commits."),
    ],
    artifact: Annotated[
        str,
        typer.Argument(
            help="The result to bring back: its name under `artifacts` in dvc.yaml, such as "
            "weights, or its path."
        ),
    ] = "weights",
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            help="Where to write it. Without this, it replaces the current result.",
        ),
    ] = None,
    level: LevelOption = None,
) -> None:
    """Bring back a recorded version of a result, such as the weights of an earlier commit.

    If this machine does not have it, it is downloaded from your shared storage (the DVC remote).
    """
    from lightkiln.lineage.snapshot import Snapshot
    from lightkiln.lineage.versions import artifact_path, restore
    from lightkiln.project.layout import project_root
    from lightkiln.project.levels import known_level

    root = project_root()
    snapshot = Snapshot.at(root, revision)
    snapshot = snapshot.of(known_level(level, snapshot.levels))
    path = artifact_path(root, artifact, snapshot.level)
    say(f"wrote {restore(snapshot, path, output)} from {snapshot.name}")
    if output is None:
        say("the next `lightkiln repro` replaces it with what params.yaml describes")
