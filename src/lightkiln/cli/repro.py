import subprocess
from typing import Annotated

import typer


def command(
    arguments: Annotated[
        list[str] | None, typer.Argument(help="Stages and options for `dvc repro`.")
    ] = None,
) -> None:
    """Run `dvc repro` with this Python, whether or not its environment is activated."""
    from lightkiln.project import layout
    from lightkiln.project.dvc_process import DVC, dvc_environment
    from lightkiln.project.edit_params import save_as_utf8

    root = layout.project_root()
    save_as_utf8(root / layout.PARAMS)
    with subprocess.Popen(
        [*DVC, "repro", *(arguments or [])], cwd=root, env=dvc_environment()
    ) as dvc:
        try:
            raise typer.Exit(dvc.wait())
        except KeyboardInterrupt:
            dvc.wait()  # It has had the same Ctrl-C, and releases its locks as it goes.
            raise
