"""Changing `params.yaml` while keeping the user's comments and layout."""

import codecs
import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from lightkiln.formats.atomic import write_text
from lightkiln.formats.text import read_text
from lightkiln.progress import say
from lightkiln.project.params import read_params


def edit_params(
    path: Path, changes: Mapping[str, Mapping[str, Any]], comments: Mapping[str, str] | None = None
) -> None:
    """Set values, given by section; `comments` go beside the keys with those dotted names."""
    read_params(path)
    yaml = YAML()
    yaml.preserve_quotes, yaml.width = True, 4096
    yaml.indent(mapping=2, sequence=4, offset=2)
    yaml.representer.add_representer(
        type(None), lambda dumper, _: dumper.represent_scalar("tag:yaml.org,2002:null", "null")
    )
    document = yaml.load(read_text(path))
    for section, values in changes.items():
        if not document.get(section):
            document[section] = {}
        document[section].update(values)
    for name, comment in (comments or {}).items():
        section, key = name.split(".")
        document[section].yaml_add_eol_comment(comment, key)
    text = io.StringIO()
    yaml.dump(document, text)
    write_text(path, text.getvalue())


def save_as_utf8(path: Path) -> None:
    """DVC reads UTF-8 alone, and Windows PowerShell saves UTF-16."""
    text = read_text(path)
    if (
        path.read_bytes().removeprefix(codecs.BOM_UTF8).decode(errors="replace").split()
        != text.split()
    ):
        write_text(path, text)
        say(f"{path}: saved again as UTF-8, the only encoding that DVC reads")
