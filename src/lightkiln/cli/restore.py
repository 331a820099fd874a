from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.level_option import LevelOption
from lightkiln.progress import say


def command(
    revision: Annotated[str, typer.Argument(help="A git revision, as `versions` lists them.")],
    artifact: Annotated[
        str, typer.Argument(help="An artifact of dvc.yaml, or an output's path.")
    ] = "weights",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Default: the artifact's own place.")
    ] = None,
    level: LevelOption = None,
) -> None:
    """Bring back a recorded version of an artifact, from the DVC cache or remote."""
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
