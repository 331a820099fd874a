from typing import Annotated

import typer

from lightkiln.progress import say


def command(
    install: Annotated[
        str,
        typer.Option(
            metavar="SOURCE",
            help="What pip installs lightkiln from: its git URL, or its path in this repository.",
        ),
    ],
    fail_above: Annotated[
        float | None,
        typer.Option(
            min=0,
            help="Fail a pull request that changes a level's light by more than this share "
            "(relative L1); 0.05 is 5%.",
        ),
    ] = None,
) -> None:
    """Set up GitHub to bake pull requests and post how the light changed.

    This writes a workflow file for GitHub Actions, which bakes only the levels that a pull request
    affects.
    """
    from lightkiln.project.layout import project_root
    from lightkiln.runs.workflow import write_workflow

    say(f"wrote {write_workflow(project_root(), install, fail_above)}")
    say(
        "add the credentials of your shared storage (the DVC remote) where the file's comments "
        "say, and commit it"
    )
