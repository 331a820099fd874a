"""A digest of the code behind a stage, wherever the library is installed."""

import ast
import functools
import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module, metadata
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_text
from lightkiln.project.file_identity import content_digest, is_stray

_PACKAGE = Path(__file__).resolve().parents[1]
# These cannot change a result; the package's own `__init__` holds only the version.
_NEUTRAL = ("lightkiln", "lightkiln.errors", "lightkiln.progress")
# Libraries whose arithmetic can, by import name and distribution name.
_NUMERIC = {"numpy": "numpy", "numba": "numba", "scipy": "scipy", "embreex": "embreex"}
_NUMERIC |= {"torch": "torch", "flip_evaluator": "flip-evaluator", "pyoidn": "pyoidn"}
_API = "lightkiln.pipeline"
_SOURCE_SUFFIXES = (".py", ".pyc", ".pyi")

Parsed = tuple[str, tuple[str, ...]]
"""A source's digest, and what it imports."""
_parsed: dict[str, Parsed] = {}


def describe_code(script: Path, skipped: tuple[str, ...] = ()) -> dict[str, str]:
    """A digest for `script` and each folder of modules that it imports, and library versions.

    Comments, docstrings and layout do not count. Modules under `skipped` are not followed.
    """
    digest, imports = _parse(script.read_bytes(), str(script))
    return {script.name: digest, **_describe_modules(_behind_the_api(imports), skipped)}


def numeric_libraries() -> dict[str, str]:
    """The installed versions of the libraries that count as a stage's code."""
    versions = {name: _version(name) for name in _NUMERIC.values()}
    return {name: version for name, version in versions.items() if version != "absent"}


def script_digest(source: bytes) -> str:
    return _parse(source, "a stage's script")[0]


def _behind_the_api(imports: tuple[str, ...]) -> tuple[str, ...]:
    """The API loads each name on first use, so a script counts only the names that it takes."""
    homes = import_module(_API).HOMES
    taken = [name.removeprefix(f"{_API}.") for name in imports if name.startswith(f"{_API}.")]
    if _API in imports and not taken:
        taken = list(homes)
    return (*imports, *(f"lightkiln.{homes[name]}" for name in taken if name in homes))


@functools.cache
def _describe_modules(imports: tuple[str, ...], skipped: tuple[str, ...]) -> dict[str, str]:
    folders: dict[str, list[str]] = {}
    versions, seen, pending = {}, set(_NEUTRAL), list(imports)
    while pending:
        name = pending.pop()
        if name in seen or name.startswith(skipped):
            continue
        seen.add(name)
        if (library := name.split(".")[0]) in _NUMERIC:
            versions[library] = _version(_NUMERIC[library])
        elif library == "lightkiln" and (source := _source_of(name)).is_file():
            digest, more = _read(source)
            folders.setdefault(name.rpartition(".")[0], []).append(digest)
            folders[name.rpartition(".")[0]].extend(_data_digests(source.parent))
            pending.extend(more)
    digests = {name: _digest("".join(sorted(set(parts)))) for name, parts in folders.items()}
    return dict(sorted({**digests, **versions}.items()))


def _source_of(module: str) -> Path:
    return _PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")


@functools.cache
def _read(source: Path) -> Parsed:
    return _parse(source.read_bytes(), str(source))


def _parse(source: bytes, name: str) -> Parsed:
    key = hashlib.sha256(source).hexdigest()
    if key not in _parsed:
        try:
            tree = ast.parse(source, name)
        except (SyntaxError, ValueError) as error:
            raise LightkilnError(f"{name}: is not valid Python: {error}") from None
        _parsed[key] = _digest(repr(list(_meaning(tree)))), tuple(_imports(tree))
    return _parsed[key]


@contextmanager
def parsing_remembered(file: Path) -> Iterator[None]:
    """Parsing the library takes a second, so each source's outcome is kept in `file`."""
    rules, kept = content_digest(Path(__file__)), dict[str, Parsed]()
    with suppress(OSError, ValueError, LookupError, TypeError):
        listed = json.loads(file.read_bytes())[rules].items()
        kept = {key: (digest, tuple(imports)) for key, (digest, imports) in listed}
    _parsed.update(kept)
    yield
    if _parsed.keys() - kept.keys():
        with suppress(LightkilnError):
            write_text(file, json.dumps({rules: _parsed}))


def _meaning(node: object) -> Iterator[object]:
    """The tree's content, without what differs between Python versions or only documents."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, ast.JoinedStr):
        # Python 3.12 leaves empty strings among an f-string's parts.
        node = ast.JoinedStr([part for part in node.values if getattr(part, "value", 0) != ""])
    if isinstance(node, ast.AST):
        yield type(node).__name__
        for name, child in ast.iter_fields(node):
            if child is not None and child != []:
                yield name
                yield from _meaning(child)
        yield ")"
    elif isinstance(node, list):
        for child in node:
            yield from _meaning(child)
    else:
        yield node


def _imports(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@functools.cache
def _data_digests(folder: Path) -> tuple[str, ...]:
    """Templates and trained models that sit beside the modules."""
    files = (path for path in folder.rglob("*") if not is_stray(path.relative_to(folder)))
    data = (path for path in files if path.is_file() and path.suffix not in _SOURCE_SUFFIXES)
    return tuple(map(content_digest, data))


@functools.cache
def _version(distribution: str) -> str:
    try:
        return metadata.version(distribution).split("+")[0]
    except metadata.PackageNotFoundError:
        return "absent"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
