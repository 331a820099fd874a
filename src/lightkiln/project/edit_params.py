"""Changing `params.yaml` while keeping the user's comments and layout."""

import codecs
import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, CommentedMap, CommentedSeq

from lightkiln.formats.atomic import write_text
from lightkiln.formats.text import read_text
from lightkiln.progress import say
from lightkiln.project.params import read_params


def edit_params(
    path: Path, changes: Mapping[str, Mapping[str, Any]], comments: Mapping[str, str] | None = None
) -> None:
    """Set values, given by section; `comments` go beside the keys with those dotted names.

    A section within another has a dotted name, such as `levels.cave.train`.
    """
    read_params(path)
    document = round_trip().load(read_text(path))
    for section, values in changes.items():
        _section(document, section).update({key: _inline(value) for key, value in values.items()})
    for name, comment in (comments or {}).items():
        section, _, key = name.rpartition(".")
        _section(document, section).yaml_add_eol_comment(comment, key)
    write_text(path, as_text(document))


def round_trip() -> YAML:
    """Reads and writes YAML in the layout of the project's own files."""
    yaml = YAML()
    yaml.preserve_quotes, yaml.width = True, 4096
    yaml.indent(mapping=2, sequence=4, offset=2)
    yaml.representer.add_representer(
        type(None), lambda dumper, _: dumper.represent_scalar("tag:yaml.org,2002:null", "null")
    )
    return yaml


def as_text(document: Any) -> str:
    text = io.StringIO()
    round_trip().dump(document, text)
    return text.getvalue()


def _section(document: Any, name: str) -> Any:
    for key in name.split("."):
        if not document.get(key):
            document[key] = CommentedMap()
        elif getattr(document[key], "anchor", None) and document[key].anchor.value:
            # Other sections may be aliases of this one, and must not change with it.
            document[key] = CommentedMap(document[key])
        document = document[key]
    return document


def _inline(value: Any) -> Any:
    if isinstance(value, list | tuple) and not any(isinstance(item, Mapping) for item in value):
        value = CommentedSeq(map(_inline, value))
        value.fa.set_flow_style()
    return value


def save_as_utf8(path: Path) -> None:
    """DVC reads UTF-8 alone, and Windows PowerShell saves UTF-16."""
    text = read_text(path)
    if (
        path.read_bytes().removeprefix(codecs.BOM_UTF8).decode(errors="replace").split()
        != text.split()
    ):
        write_text(path, text)
        say(f"{path}: saved again as UTF-8, the only encoding that DVC reads")
