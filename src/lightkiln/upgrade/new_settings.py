"""Adding to params.yaml the settings that it does not list yet, without changing what it means."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.lineage.snapshot import flattened
from lightkiln.project import layout
from lightkiln.project.params import parse_params
from lightkiln.project.validation import valid_params
from lightkiln.settings.base import Settings

_SETTING = re.compile(r"  (\w+): ([^#\n]*?)( *#.*)?")
_COMMENT_COLUMN = 28


def with_new_settings(base: str, theirs: str, new: str) -> str:
    """Each gets the value that it has had all along, by default, and the template's comment."""
    values, old = _parsed(theirs), _parsed(base)
    params, lines = valid_params(values), theirs.rstrip("\n").split("\n")
    for section, block in _sections(new):
        if section not in values:
            if section not in old and not _parsed(new)[section]:
                lines += block
            continue
        settings, before = getattr(params, section), f"{section}:"
        for found in filter(None, map(_SETTING.fullmatch, block)):
            name, comment = found[1], (found[3] or "").strip()
            is_new = name not in (values[section] or {}) and name not in (old.get(section) or {})
            if is_new and isinstance(settings, Settings):
                value = json.dumps(settings.model_dump(mode="json")[name]).replace('"', "")
                line = f"{f'  {name}: {value} ':{_COMMENT_COLUMN}}{comment}".rstrip()
                lines = _inserted(lines, section, before, line)
            before = f"  {name}:"
    return "\n".join(lines) + "\n"


def newer_suggestions(base: str, theirs: str, new: str) -> list[str]:
    """Where a new project starts from another value than the one that the user never changed."""
    old, present, wanted = (flattened(_parsed(text)) for text in (base, theirs, new))
    return [
        f"{name}: {wanted[name]} (yours is {present[name]})"
        for name in wanted
        if name in old and name in present and present[name] == old[name] != wanted[name]
    ]


def _parsed(text: str) -> Mapping[str, Any]:
    return parse_params(text, layout.PARAMS)


def _sections(text: str) -> Iterator[tuple[str, list[str]]]:
    """Each with its lines, and the comments and blank lines above them."""
    for found in re.finditer(r"((?:^(?:#.*)?\n)*)^((\w+):.*\n(?:\n*  .*\n)*)", text, re.MULTILINE):
        yield found[3], (found[1] + found[2]).splitlines()


def _inserted(lines: list[str], section: str, before: str, line: str) -> list[str]:
    """After the line that starts with `before`. A file laid out in another way is left alone."""
    start = next((i for i, text in enumerate(lines) if text.startswith(f"{section}:")), len(lines))
    at = next((i for i in range(start, len(lines)) if lines[i].startswith(before)), None)
    if at is None:
        return lines
    longer = [*lines[: at + 1], line, *lines[at + 1 :]]
    try:
        same = valid_params(_parsed("\n".join(longer))).model_dump()
    except LightkilnError:
        return lines
    return longer if same == valid_params(_parsed("\n".join(lines))).model_dump() else lines
