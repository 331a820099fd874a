from typing import Annotated

import typer

from lightkiln.progress import say


def command(
    remote: Annotated[
        str | None,
        typer.Option(help="The name of a DVC remote. Without it, the project's default is used."),
    ] = None,
) -> None:
    """Upload every recorded version of every level to your team's shared storage.

    That storage is called a DVC remote, and is set up with `dvc remote add`. Unlike `dvc push
    --all-commits`, this includes commits from before the remote was added.
    """
    from lightkiln.lineage.uploading import upload_history
    from lightkiln.project.layout import project_root
    from lightkiln.runs.record import check_remote
    from lightkiln.settings.flow import RunSettings

    root = project_root()
    check_remote(root, RunSettings(push=True, remote=remote))
    count = upload_history(root, remote)
    say(f"uploaded {count:,} files" if count else "the remote has every version already")
