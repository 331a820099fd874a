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
        typer.Option(min=0, help="Fail a pull request that changes a level's light by more."),
    ] = None,
) -> None:
    """Write a GitHub Actions workflow that bakes what a pull request changed and posts the diff."""
    from lightkiln.project.layout import project_root
    from lightkiln.runs.workflow import write_workflow

    say(f"wrote {write_workflow(project_root(), install, fail_above)}")
    say("give it your DVC remote's credentials where its comments say, and commit it")
