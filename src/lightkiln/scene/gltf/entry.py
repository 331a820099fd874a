"""A glTF JSON object whose fields are checked as they are read."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lightkiln.errors import LightkilnError

_LARGEST_NUMBER = 1e30


@dataclass(frozen=True, eq=False)
class Entry:
    """An absent object is an empty entry. A getter with no default requires its field."""

    path: Path
    place: str
    fields: dict[str, Any]

    def __contains__(self, key: str) -> bool:
        return self.fields.get(key) is not None

    def __bool__(self) -> bool:
        return bool(self.fields)

    @property
    def name(self) -> str:
        name = self.fields.get("name")
        return name if isinstance(name, str) else ""

    def error(self, cause: str) -> LightkilnError:
        named = f" ({self.name[:80]!r})" if self.name else ""
        return LightkilnError(f"{self.path}: {self.place or 'the file'}{named} {cause}")

    def child(self, key: str) -> "Entry":
        return self._entry(key, self._get(key, {}))

    def extension(self, name: str) -> "Entry":
        return self.child("extensions").child(name)

    def children(self, key: str) -> list["Entry"]:
        return [self._entry(f"{key}[{i}]", item) for i, item in enumerate(self.items(key))]

    def item(self, key: str, index: int) -> "Entry":
        items = self.items(key)
        if index >= len(items):
            raise self.error(f"refers to {key}[{index}], but there are only {len(items)}")
        return self._entry(f"{key}[{index}]", items[index])

    def items(self, key: str) -> list[Any]:
        value = self._get(key, [])
        return self._checked(key, value, isinstance(value, list), "a list")

    def flag(self, key: str, default: bool) -> bool:
        value = self._get(key, default)
        return bool(self._checked(key, value, value in (True, False), "true or false"))

    def text(self, key: str, default: str | None = None) -> str:
        value = self._get(key, default)
        return self._checked(key, value, isinstance(value, str), "text")

    def choice(self, key: str, choices: Collection[Any], default: Any = None) -> Any:
        value = self._get(key, default)
        known = not isinstance(value, list | dict) and value in choices
        return self._checked(key, value, known, f"one of {', '.join(map(str, choices))}")

    def integer(self, key: str, default: int | None = None) -> int:
        value = self._get(key, default)
        return int(self._checked(key, value, _is_count(value), "a whole number, 0 or more"))

    def integers(self, key: str) -> list[int]:
        values = self.items(key)
        self._checked(key, values, all(map(_is_count, values)), "whole numbers, 0 or more")
        return [int(value) for value in values]

    def amount(self, key: str, default: float | None = None) -> float:
        value = self._get(key, default)
        valid = _is_number(value) and value >= 0
        return float(self._checked(key, value, valid, "a finite number, 0 or more"))

    def number(self, key: str, default: float | None = None) -> float:
        value = self._get(key, default)
        return float(self._checked(key, value, _is_number(value), "a finite number"))

    def numbers(self, key: str, default: Sequence[float]) -> list[float]:
        """As many as `default` has."""
        values = self._get(key, list(default))
        valid = isinstance(values, list) and len(values) == len(default)
        valid = valid and all(map(_is_number, values))
        self._checked(key, values, valid, f"{len(default)} finite numbers")
        return [float(value) for value in values]

    def colour(self, key: str, default: Sequence[float]) -> list[float]:
        values = self.numbers(key, default)
        return self._checked(key, values, min(values) >= 0, "0 or more")

    def _get(self, key: str, default: Any) -> Any:
        value = self.fields.get(key)
        if value is None and default is None:
            raise self.error(f"has no {key}")
        return default if value is None else value

    def _entry(self, key: str, value: Any) -> "Entry":
        fields = self._checked(key, value, isinstance(value, dict), "an object")
        return Entry(self.path, f"{self.place}.{key}".lstrip("."), fields)

    def _checked(self, key: str, value: Any, valid: bool, expected: str) -> Any:
        if not valid:
            raise self.error(f"has {key} {value!r:.60}, which must be {expected}")
        return value


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < _LARGEST_NUMBER


def _is_count(value: Any) -> bool:
    return _is_number(value) and 0 <= value < 2**53 and value == int(value)
