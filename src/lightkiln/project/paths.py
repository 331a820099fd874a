"""The paths among settings."""

from collections.abc import Callable, Iterator
from pathlib import Path, PurePath
from typing import Any, TypeVar

from lightkiln.settings.base import Settings

Value = TypeVar("Value")


def with_paths(value: Value, change: Callable[[Path], Any]) -> Value:
    """A copy of some settings, in which `change` has been applied to every path."""
    changed: Any = value
    if isinstance(value, PurePath):
        changed = change(changed)
    elif isinstance(value, list):
        changed = [with_paths(item, change) for item in value]
    elif isinstance(value, dict):
        changed = {key: with_paths(item, change) for key, item in value.items()}
    elif isinstance(value, Settings):
        updates = {name: with_paths(old, change) for name, old in value if any(paths_in(old))}
        changed = value.model_copy(update=updates)
    return changed


def paths_in(value: Any, name: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Path]]:
    """Each path, with the names that lead to its setting."""
    if isinstance(value, PurePath):
        yield name, Path(value)
    elif isinstance(value, list):
        for item in value:
            yield from paths_in(item, name)
    elif isinstance(value, dict | Settings):
        for key, item in dict(value).items():
            yield from paths_in(item, (*name, key))
