"""A digest of the code behind a stage, wherever the library is installed."""

import ast
import functools
import hashlib
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
# These cannot change a result; the package's own `__init__` holds only the version.
_NEUTRAL = ("lightkiln", "lightkiln.errors", "lightkiln.progress")
# Libraries whose arithmetic can, by import name and distribution name.
_NUMERIC = {"numpy": "numpy", "numba": "numba", "scipy": "scipy", "embreex": "embreex"}
_NUMERIC |= {"torch": "torch", "flip_evaluator": "flip-evaluator", "pyoidn": "pyoidn"}
_SOURCE_SUFFIXES = (".py", ".pyc")


def describe_code(script: Path, skipped: tuple[str, ...] = ()) -> dict[str, str]:
    """A digest for `script` and each folder of modules that it imports, and library versions.

    Comments, docstrings and layout do not count. Modules under `skipped` are not followed.
    """
    folders: dict[str, list[str]] = {}
    versions, seen = {}, set(_NEUTRAL)
    script_digest, pending = _read(script)[0], list(_read(script)[1])
    while pending:
        name = pending.pop()
        if name in seen or name.startswith(skipped):
            continue
        seen.add(name)
        if (library := name.split(".")[0]) in _NUMERIC:
            versions[library] = _version(_NUMERIC[library])
        elif library == "lightkiln" and (source := _source_of(name)).is_file():
            digest, imports = _read(source)
            folders.setdefault(name.rpartition(".")[0], []).append(digest)
            folders[name.rpartition(".")[0]].extend(_data_digests(source.parent))
            pending.extend(imports)
    digests = {name: _digest("".join(sorted(set(parts)))) for name, parts in folders.items()}
    return {script.name: script_digest, **dict(sorted({**digests, **versions}.items()))}


def _source_of(module: str) -> Path:
    return _PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")


@functools.cache
def _read(source: Path) -> tuple[str, tuple[str, ...]]:
    tree = ast.parse(source.read_bytes(), str(source))
    return _digest(repr(list(_meaning(tree)))), tuple(_imports(tree))


def _meaning(node: object) -> Iterator[object]:
    """The tree's content, without what differs between Python versions or only documents."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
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
    files = (path for path in folder.rglob("*") if "__pycache__" not in path.parts)
    data = (path for path in files if path.is_file() and path.suffix not in _SOURCE_SUFFIXES)
    return tuple(hashlib.sha256(path.read_bytes()).hexdigest() for path in data)


@functools.cache
def _version(distribution: str) -> str:
    try:
        return metadata.version(distribution).split("+")[0]
    except metadata.PackageNotFoundError:
        return "absent"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
