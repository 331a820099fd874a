"""The `lightkiln` command. A subcommand's module is imported only when it runs."""

import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from lightkiln import __version__
from lightkiln.errors import exit_on_error

# Each command is the function `command` in the module of the same name.
GROUPS = {
    "Bake a game's levels": {
        "init": "Make a working project: git, DVC, parameters, stages and flows.",
        "add": "Add a level, or another lighting of a scene.",
        "repro": "Bake every level that is not up to date.",
        "status": "Show whether each level is fresh, with its error and size.",
        "upgrade": "Bring a project's pipeline files up to the installed version.",
    },
    "Get the light into Unity": {
        "install-unity": "Put the Unity package into a Unity project.",
        "deliver": "Put each level's weights into a Unity project.",
        "doctor": "Report what is installed, and test the Unity package in an Editor.",
    },
    "Look at the result": {
        "inspect": "Describe a scene, a weight file or bake data.",
        "render": "Take screenshots of a scene under neural light.",
        "view": "Write a page in which to walk through the lit level.",
        "query": "Print a network's values at given points.",
    },
    "Compare and find versions": {
        "diff": "Compare the light of two weight files or git revisions.",
        "versions": "List the recorded versions of an artifact with their metrics.",
        "restore": "Bring back a recorded version of an artifact.",
        "lineage": "Find the commit, scene and parameters that made a weight file.",
    },
    "Work as a team": {
        "push": "Upload every recorded version to the DVC remote.",
        "workflow": "Write a workflow that bakes pull requests and posts their diff.",
        "flow": "Run the pipeline once as a Prefect flow.",
        "schedule": "Run the pipeline on a cron schedule with Prefect.",
        "adopt": "Take a scheduled run's results into the working tree.",
        "shard": "Run the bake stage in shards on Dask workers.",
    },
    "Choose a network": {
        "sweep": "Train a grid of configurations from one bake and rank them.",
        "promote": "Copy a sweep's entry into params.yaml.",
    },
    "Take one step, without a project": {
        "bake": "Path-trace a scene's light at points on its surfaces and in its air.",
        "train": "Train a network on bake data and export fp16 weights.",
    },
    "Light probes and environment maps": {
        "place": "Place light probes.",
        "place-label": "Write a scene's placement features and labels.",
        "place-train": "Train a probe placer on labelled scenes.",
        "place-export": "Export a probe placer to ONNX.",
        "prt": "Bake surfels and bricks for relighting.",
        "relight": "Print relit irradiance under a new sun and sky.",
        "envmap": "Train normal-to-irradiance for an environment map.",
    },
}
COMMANDS = {name: summary for group in GROUPS.values() for name, summary in group.items()}


class _GroupedByTask(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, COMMANDS))
        for title, group in GROUPS.items():
            with formatter.section(title):
                formatter.write_dl([(name.ljust(width), text) for name, text in group.items()])


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    _survive_legacy_consoles()
    with exit_on_error():
        _application(arguments[0] if arguments else "")(args=arguments, prog_name="lightkiln")


def _application(chosen: str) -> typer.Typer:
    application = typer.Typer(
        cls=_GroupedByTask,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    application.callback()(_root)
    for name, summary in COMMANDS.items():
        module = f"{__name__}.{name.replace('-', '_')}"
        command: Any = import_module(module).command if name == chosen else _unloaded
        application.command(
            name,
            short_help=summary,
            help=command.__doc__ or summary,
            context_settings={"ignore_unknown_options": name == "repro"},
        )(command)
    return application


def _print_version(asked: bool) -> None:
    if asked:
        print(f"lightkiln {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Reproducible neural global illumination for Unity."""


def _unloaded() -> None:
    raise typer.BadParameter("the command's name must be the first argument")


def _survive_legacy_consoles() -> None:
    """A Windows code page cannot print every file name; that must not end a run."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
