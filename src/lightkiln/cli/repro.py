import subprocess
from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.level_option import LevelOption
from lightkiln.progress import note, say


def command(
    arguments: Annotated[
        list[str] | None, typer.Argument(help="Stages to run, and options to pass to `dvc repro`.")
    ] = None,
    level: LevelOption = None,
) -> None:
    """Bake every level that is not up to date. One that fails does not stop the others.

    This runs each step, or stage, that your changes affect: baking, training, scoring and taking
    screenshots. If you name stages or give other options, they are passed to `dvc repro`, which
    works even if lightkiln's Python environment is not activated.
    """
    from lightkiln.lineage.snapshot import Snapshot
    from lightkiln.project import layout
    from lightkiln.project.levels import known_level
    from lightkiln.runs.stages import prepare

    root, arguments = layout.project_root(), arguments or []
    prepare(root)
    levels = Snapshot(root).levels
    level = level and known_level(level, levels)
    if "--pull" not in arguments:
        _point_out_the_remote(root)
    if len(levels) > 1 and not arguments:
        _bake_levels(root, level)
    else:
        _run_dvc(root / layout.level_folder(level or layout.MAIN), arguments)


def _bake_levels(root: Path, level: str | None) -> None:
    from lightkiln.runs.every_level import InThisProcess, bake_everything

    outcome = bake_everything(root, InThisProcess(root, _show), only=level)
    outcome.raise_faults()
    baked = outcome.levels_that_ran()
    say(f"baked {', '.join(baked)}" if baked else "there was nothing to bake")


def _show(line: str) -> None:
    if not line.startswith(("Updating lock file", "Generating lock file", "Data and pipelines")):
        print(line, flush=True)


def _run_dvc(folder: Path, arguments: list[str]) -> None:
    from lightkiln.project.dvc_process import DVC, dvc_environment

    with subprocess.Popen([*DVC, "repro", *arguments], cwd=folder, env=dvc_environment()) as dvc:
        try:
            raise typer.Exit(dvc.wait())
        except KeyboardInterrupt:
            dvc.wait()  # It has had the same Ctrl-C, and releases its locks as it goes.
            raise


def _point_out_the_remote(root: Path) -> None:
    from lightkiln.project import layout

    if (root / layout.LOCK).is_file() and not (root / layout.BAKE).exists():
        from lightkiln.project.dvc_library import read_config

        if read_config(root)["core"].get("remote"):
            note(
                "this clone lacks the recorded results; run `dvc pull` to download them without "
                "baking"
            )
