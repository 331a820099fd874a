"""MTL files: finding them, the definitions in them and the textures that those name."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.formats.text import decode, read_narrow, spellings
from lightkiln.scene.obj.statements import join_continuations
from lightkiln.scene.references import find_file, folded, require_file

# What exporters write after `usemtl` for faces that have no material.
_NO_MATERIAL = {"", "(null)", "null", "none", "default", "_default_", "initialshadinggroup"}
_NO_FILE = (b"", b".", b'""')
_OTHER_MAPS = (b"bump", b"disp", b"decal", b"refl", b"norm")
_NUMBER = rb"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d{1,2})?"
_OPTION = re.compile(
    rb"-(?:(s|o|t|mm|bm|boost|texres)((?:\s+" + _NUMBER + rb"(?=\s)){1,3})"
    rb"|(blendu|blendv|cc|clamp|imfchan|type|colorspace)(\s+\S+))\s+",
    re.I,
)
_TRAILING_COMMENT = re.compile(rb"\s+#(?!\d).*")


@dataclass(frozen=True)
class TextureMap:
    file: Path
    options: dict[str, list[bytes]]

    def numbers(self, option: str, default: tuple[float, float]) -> tuple[float, float]:
        given = [float(word.replace(b",", b".")) for word in self.options.get(option, [])]
        first, second = [*given, *default[len(given) :]][:2]
        return first, second

    def word(self, option: str) -> str:
        return decode(self.options.get(option, [b""])[0]).lower()


@dataclass
class Definition:
    """One `newmtl`: each statement's text and line, by its keyword in lower case."""

    path: Path
    name: bytes
    statements: dict[bytes, tuple[bytes, int]] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return f"{self.path}: material {decode(self.name)!r}"

    def error(self, key: bytes, cause: str) -> LightkilnError:
        text, line = self.statements[key]
        return LightkilnError(f"{self.path}: line {line}: {decode(text)[:60]!r} {cause}")

    def numbers(self, key: bytes) -> list[float]:
        """Empty if the statement is absent."""
        text = self.statements.get(key, (b"", 0))[0].partition(b"#")[0].replace(b"-halo", b"")
        try:
            values = [float(word.rstrip(b",").replace(b",", b".")) for word in text.split()]
        except ValueError:
            raise self.error(key, "is not a list of numbers") from None
        if not all(math.isfinite(value) and 0 <= value < 1e30 for value in values):
            raise self.error(key, "must be finite, and 0 or more")
        return values

    def number(self, key: bytes) -> float | None:
        values = self.numbers(key)
        return sum(values) / len(values) if values else None

    def colour(self, key: bytes) -> list[float] | None:
        values = self.numbers(key)
        if len(values) not in (0, 1, 3, 4):
            raise self.error(key, "must be one number or three")
        return (values * 3)[:3] or None

    def map_keys(self) -> list[bytes]:
        return [key for key in self.statements if key.startswith(b"map_") or key in _OTHER_MAPS]

    def lost_texture(self, key: bytes) -> str | None:
        """The name in a statement whose file is not there."""
        name = _OPTION.sub(b"", self.statements.get(key, (b"", 0))[0] + b" ").strip()
        return None if name in _NO_FILE or self.texture(key) else _readings(name)[0]

    def texture(self, key: bytes) -> TextureMap | None:
        """None if there is no such statement, or its file is missing."""
        text, options = self.statements.get(key, (b"", 0))[0], []
        while option := _OPTION.match(text):
            options.append(option)
            text = text[option.end() :]
        if text in _NO_FILE:
            return None
        file = find_file(self.path, _readings(text))
        # Some exporters put options after the name.
        if not file and (bare := _OPTION.sub(b"", text + b" ").strip()):
            options += _OPTION.finditer(text + b" ")
            file = find_file(self.path, _readings(bare))
        words = {decode(o[1] or o[3]).lower(): (o[2] or o[4]).split() for o in options}
        return TextureMap(file, words) if file else None


class Library:
    """All the materials that one OBJ file can use."""

    def __init__(self, obj: Path, mtllibs: list[bytes], uses_materials: bool) -> None:
        self._obj = obj
        names = dict.fromkeys(name.strip() for name in mtllibs if name.strip())
        files = [file for name in names for file in _library_files(obj, name)]
        if not files and uses_materials and (beside := find_file(obj, [f"{obj.stem}.mtl"])):
            files = [beside]
        self.files = list(dict.fromkeys(files))
        self.definitions = [item for file in self.files for item in _read_definitions(file)]
        self._by_name: dict[bytes, list[Definition]] = {}
        self._by_reading: dict[str, list[Definition]] = {}
        for item in self.definitions:
            self._by_name.setdefault(item.name, []).append(item)
            for reading in dict.fromkeys(map(_loose, _readings(item.name))):
                self._by_reading.setdefault(reading, []).append(item)

    def find(self, name: bytes) -> list[Definition]:
        """Each definition of what `usemtl` names; none for faces without a material."""
        if name in self._by_name:
            return self._by_name[name]
        for reading in _readings(name):
            if found := self._by_reading.get(_loose(reading)):
                if len(names := dict.fromkeys(repr(decode(item.name)) for item in found)) > 1:
                    raise LightkilnError(
                        f"{self._obj}: material {decode(name)!r} could be {' or '.join(names)}; "
                        "give it exactly the name that the .mtl file has"
                    )
                return found
        if self.files and not is_placeholder(name):
            files = ", ".join(file.name for file in self.files)
            raise LightkilnError(f"{self._obj}: material {decode(name)!r} is not in {files}")
        return []


def is_placeholder(name: bytes) -> bool:
    return decode(name).lower() in _NO_MATERIAL


def _readings(name: bytes) -> list[str]:
    """A name may hold spaces and `#`, so quotes and comments are dropped only as a fallback."""
    bare = _TRAILING_COMMENT.sub(b"", name).strip(b"\"'")
    return [reading for form in dict.fromkeys([name, bare]) for reading in spellings(form)]


def _loose(name: str) -> str:
    return "_".join(folded(name).split())


def _library_files(obj: Path, text: bytes) -> list[Path]:
    """`mtllib` is followed by one name with spaces in it, or by several names."""
    if whole := find_file(obj, _readings(text)):
        return [whole]
    names = re.split(rb"(?i)(?:(?<=\.mtl)|(?<=\.mtl\"))\s+", _TRAILING_COMMENT.sub(b"", text))
    return [require_file(obj, _readings(name), "material file") for name in names]


def _read_definitions(path: Path) -> list[Definition]:
    definitions: list[Definition] = []
    for number, line in enumerate(join_continuations(read_narrow(path)).split(b"\n"), 1):
        key, text = [*line.strip().split(None, 1), b"", b""][:2]
        if key.lower() == b"newmtl":
            definitions.append(Definition(path, text))
        elif definitions and key and not key.startswith(b"#"):
            definitions[-1].statements[key.lower()] = (text, number)
    return definitions
