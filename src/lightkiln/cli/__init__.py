"""The `lightkiln` command. A subcommand's module is imported only when it runs."""

import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from lightkiln import __version__
from lightkiln.errors import exit_on_error
from lightkiln.project.short_lived import collect_garbage_rarely

# Each command is the function `command` in the module of the same name.
GROUPS = {
    "Bake a game's levels": {
        "init": "Make a project, which holds the settings and results of your lighting.",
        "add": "Add a level, or another lighting of a scene.",
        "repro": "Bake every level that is not up to date.",
        "status": "Show whether each level is up to date, with its error and size.",
        "upgrade": "Bring a project's pipeline files up to the installed version.",
    },
    "Get the light into Unity": {
        "install-unity": "Put the Unity package into a Unity project.",
        "deliver": "Put each level's weights into a Unity project.",
        "doctor": "Report what is installed, and test the Unity package in an Editor.",
    },
    "Look at the result": {
        "inspect": "Describe a scene, a weight file or bake data.",
        "render": "Take screenshots of a scene, lit by a trained network.",
        "view": "Write a page in which to walk through the lit level.",
        "query": "Print the light that a network gives at the points that you list.",
    },
    "Compare and find versions": {
        "diff": "Compare the light of two weight files or git revisions.",
        "versions": "List the recorded versions of a result, with their scores.",
        "restore": "Bring back a recorded version of a result.",
        "lineage": "Find the commit, scene and settings that made a weight file.",
    },
    "Work as a team": {
        "push": "Upload every recorded version to your team's shared storage.",
        "workflow": "Set up GitHub to bake pull requests and post how the light changed.",
        "flow": "Bake every level once, in the way that `schedule` does.",
        "schedule": "Bake every level at set times, such as every night.",
        "adopt": "Copy a scheduled run's results into your project.",
        "shard": "Share the work of one bake among several processes or machines.",
    },
    "Choose a network": {
        "sweep": "Train networks with different settings on one bake, and rank them.",
        "promote": "Copy the best settings that a sweep found into params.yaml.",
    },
    "Take one step, without a project": {
        "bake": "Measure a scene's light at points on its surfaces and in its air.",
        "train": "Train a network on bake data, and write its weights.",
    },
    "Light probes and environment maps": {
        "place": "Place light probes.",
        "place-label": "Turn a scene and its light probes into examples for `place-train`.",
        "place-train": "Train a network to place light probes as your examples do.",
        "place-export": "Export a network from `place-train` as an ONNX file, for Unity.",
        "prt": "Bake a scene so that it can be relit under any sun and sky.",
        "relight": "Work out the light of a scene from `prt` under a new sun and sky.",
        "envmap": "Train a small network to give the light of an environment map.",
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
    if arguments is None:
        arguments = sys.argv[1:]
        collect_garbage_rarely()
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
    """Reproducible neural global illumination for Unity.

    lightkiln bakes a level by tracing paths of light to measure its irradiance, which is the amount
    of light that falls on a surface. It then trains a small network to give that light in your
    game. The trained network is stored as a file of numbers called weights.

    Start with `lightkiln init`. To learn about a command, run `lightkiln COMMAND --help`.
    """


def _unloaded() -> None:
    raise typer.BadParameter("the command's name must be the first argument")


def _survive_legacy_consoles() -> None:
    """A Windows code page cannot print every file name; that must not end a run."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
