"""Write the manual's pages of parameters and commands from the settings and the command line."""

import inspect
import json
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin

import typer
from ruamel.yaml import YAML

from lightkiln.cli import COMMANDS, GROUPS
from lightkiln.formats.atomic import write_text
from lightkiln.settings.base import Settings
from lightkiln.settings.params import Params

ROOT = Path(__file__).resolve().parents[1]
WRITTEN_BY = "<!-- Written by scripts/write_reference.py. Edit the code, and run it again. -->"

PARAMETERS = """# Parameters

A project's settings are in `params.yaml`, in the sections below. **New project** is the value that
`lightkiln init` writes. **If left out** is what applies when you delete the key, and is also the
default of the option. **Option** is how you give the same setting to the command that does this
step outside a project; a key with no option exists only in `params.yaml`.

Keep every section, even if it is only `{}`, because `dvc.yaml` names them."""

COMMAND_LIST = """# Commands

`lightkiln COMMAND --help` prints the same text as this page. Results go to standard output, and
progress and messages go to standard error. A command that fails prints one line that names the file
and the cause, and leaves any earlier output as it was."""

# For each section: what it is for, and the command that takes the same settings as options.
SECTIONS = {
    "scene": ("Which level is baked, and how it is [read](../how-to/prepare-a-level.md).", "bake"),
    "bake": ("Where and how well the light is [measured](../methods/baking.md).", "bake"),
    "split": ("The samples that are kept out of training.", "train"),
    "smooth": ("[Smoothing](../methods/baking.md#smoothing-and-jitter) is off at first.", "train"),
    "jitter": ("[Jitter](../methods/baking.md#smoothing-and-jitter) is off at first.", "train"),
    "train": ("Which [network](../how-to/choose-a-network.md) is trained, and how.", "train"),
    "reference": ("The accurate light that the network is [scored](scores.md) against.", None),
    "baseline": ("The grid of light probes that is scored beside the network.", None),
    "capture": ("The [screenshots](../how-to/take-screenshots.md).", "render"),
    "unity": ("How the [Unity Editor](../how-to/run-unity-in-the-pipeline.md) is run.", "doctor"),
    "sweep": ("Named grids of `train` settings, for [sweeps](../how-to/sweep-settings.md).", None),
    "place": ("Named jobs that place light probes.", "place"),
    "prt": ("Named jobs that bake a level for relighting.", "prt"),
    "envmap": ("Named jobs that fit an environment map.", "envmap"),
    "deliver": ("Named jobs that [deliver](../how-to/deliver-to-unity.md) the weights.", None),
}


def function_of(command: str) -> Any:
    return import_module(f"lightkiln.cli.{command.replace('-', '_')}").command


def parser_of(command: str) -> Any:
    """As `lightkiln COMMAND` builds it."""
    application = typer.Typer(add_completion=False, rich_markup_mode=None)
    application.command(command)(function_of(command))
    return typer.main.get_command(application)


def options_of(command: str | None, section: type[Settings]) -> dict[str, str]:
    """The flag of each of the section's keys that the command takes."""
    if command is None:
        return {}
    flags = {parameter.name: parameter.opts[0] for parameter in parser_of(command).params}
    found: dict[str, str] = {}
    for parameter in inspect.signature(function_of(command).__wrapped__).parameters.values():
        model, prefix = parameter.annotation, ""
        if get_origin(model) is Annotated:
            model, prefix = get_args(model)[:2]
        if isinstance(model, type) and issubclass(model, Settings) and issubclass(section, model):
            names = (name for name in model.model_fields if prefix + name in flags)
            own = (name for name in names if _has_flags(model, name))
            found |= {name: flags[prefix + name] for name in own}
    return found


def _has_flags(model: type[Settings], name: str) -> bool:
    return model.model_fields[name].json_schema_extra != {"flags": []}


def _row(*cells: object) -> str:
    return "| " + " | ".join(" ".join(str(c).split()).replace("|", "\\|") for c in cells) + " |"


def _value(value: object) -> str:
    return f"`{value}`" if isinstance(value, str) else f"`{json.dumps(value, default=str)}`"


def parameters() -> Iterator[str]:
    template = YAML(typ="safe").load(ROOT / "params.yaml")
    yield PARAMETERS
    for name, section in Params.model_fields.items():
        about, command = SECTIONS.get(name) or (section.description, None)
        options = f" The options are those of `lightkiln {command}`." if command else ""
        yield f"\n## `{name}`\n\n{about}{options}"
        model = (section.annotation, *get_args(section.annotation))[-1]
        if not (isinstance(model, type) and issubclass(model, Settings)):
            continue
        flags = options_of(command, model)
        yield "\n| Key | New project | If left out | Option | Meaning |\n|---|---|---|---|---|"
        # In the order of the file.
        for key in {**template.get(name, {}), **model.model_fields}:
            field = model.model_fields[key]
            given = _value(template[name][key]) if key in template.get(name, {}) else ""
            default = field.get_default(call_default_factory=True)
            left_out = "needed" if field.is_required() else _value(default)
            flag = f"`{flags[key]}`" if key in flags else ""
            yield _row(f"`{key}`", given, left_out, flag, field.description)


def commands() -> Iterator[str]:
    yield COMMAND_LIST
    for title, group in GROUPS.items():
        yield f"\n## {title}"
        for name in group:
            parser = parser_of(name)
            yield f"\n### `{name}`\n\n{inspect.cleandoc(parser.help or COMMANDS[name])}"
            if parser.params:
                yield "\n| Argument or option | Meaning |\n|---|---|"
            for parameter in parser.params:
                is_option = parameter.opts[0].startswith("-")
                spellings = parameter.opts if is_option else [parameter.name.upper()]
                yield _row(", ".join(f"`{each}`" for each in spellings), parameter.help or "")


def pages() -> dict[Path, str]:
    return {
        ROOT / "docs/reference" / f"{page.__name__}.md": "\n".join([*page(), "", WRITTEN_BY, ""])
        for page in (parameters, commands)
    }


if __name__ == "__main__":
    for path, text in pages().items():
        write_text(path, text)
