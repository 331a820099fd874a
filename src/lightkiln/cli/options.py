"""Command-line options made from settings models, so that a setting is declared once."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import typer
from pydantic.fields import FieldInfo

from lightkiln.settings.base import Settings

Command = Callable[..., None]


def with_settings(command: Command) -> Command:
    """Replace each parameter typed as a `Settings` model by one option for each of its fields.

    `Annotated[Model, "smooth_"]` prefixes the options' names. A field can set `flags` (a list
    of spellings; empty keeps it off the command line) in its `json_schema_extra`. Models that
    share a field's name share its option. Only options that the user typed count as set.
    """
    plain, options, groups = [], {}, {}
    for parameter in inspect.signature(command).parameters.values():
        model, prefix = parameter.annotation, ""
        if get_origin(model) is Annotated:
            model, prefix = get_args(model)[:2]
        if not (isinstance(model, type) and issubclass(model, Settings)):
            plain.append(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY))
            continue
        names = [name for name, field in model.model_fields.items() if _flags(name, field)]
        groups[parameter.name] = (model, prefix, names)
        for name in names:
            options[prefix + name] = _option(prefix + name, model.model_fields[name])

    @functools.wraps(command)
    def run(**given: Any) -> None:
        arguments = {parameter.name: given[parameter.name] for parameter in plain}
        for group, (model, prefix, names) in groups.items():
            typed = {n: given[prefix + n] for n in names if given[prefix + n] not in (None, [])}
            arguments[group] = model.parse(typed, functools.partial(_spell, model, prefix))
        command(**arguments)

    parameters = [*plain, *options.values()]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _flags(name: str, field: FieldInfo) -> list[str]:
    extra: Any = field.json_schema_extra or {}
    return list(extra.get("flags", ["--" + name.replace("_", "-")]))


def _spell(model: type[Settings], prefix: str, name: str) -> str:
    field = model.model_fields.get(name)
    return _flags(prefix + name, field)[0] if field else name


def _option(name: str, field: FieldInfo) -> inspect.Parameter:
    """Values stay text here; the model converts them and words the errors."""
    kind = _bare(field.annotation)
    annotation: Any = str | None
    metavar: str | None = {int: "N", float: "X", Path: "PATH", str: "TEXT"}.get(kind, "X,Y,...")
    if kind is bool:
        annotation, metavar = bool | None, None
    elif get_origin(kind) is Literal:
        metavar = "|".join(str(choice) for choice in get_args(kind))
    elif get_origin(kind) is list:
        annotation, item = list[str] | None, _bare(get_args(kind)[0])
        metavar = "TEXT" if item is str or get_origin(item) is Literal else metavar
    default = field.get_default(call_default_factory=True)
    shown = "" if default is None or default is False or default == [] else f" [default: {default}]"
    option = typer.Option(
        *_flags(name, field),
        help=f"{field.description}{shown}",
        metavar=metavar,
        show_default=False,
    )
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[annotation, option]
    )


def _bare(annotation: Any) -> Any:
    """The type inside `X | None` and `Annotated[X, ...]`."""
    while get_origin(annotation) in (Union, UnionType, Annotated):
        annotation = get_args(annotation)[0]
    return annotation
