"""Three-way merges of a file: as it was handed out, as the user has it, and as it is now."""

import ast
from collections.abc import Container, Mapping
from difflib import SequenceMatcher
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from lightkiln.project.edit_params import as_text, round_trip
from lightkiln.project.git import try_git


def merged_script(base: str, theirs: str, new: str) -> str | None:
    """None if the user's edits cannot be carried over."""
    if theirs in (base, new) or base == new:
        return theirs if base == new else new
    if _likeness(theirs, new) > _likeness(theirs, base) and _imports(base) - _imports(theirs):
        return theirs  # The user has moved their edits into the new script.
    # An edit may use any name of the old script, so it is only safe among the same imports.
    if not _imports(base) <= _imports(new) and not _only_comments_added(base, theirs):
        return None
    with TemporaryDirectory(prefix="lightkiln-") as scratch:
        for name, text in (("theirs", theirs), ("base", base), ("new", new)):
            Path(scratch, name).write_bytes(text.encode())
        merged = try_git(Path(scratch), "merge-file", "--stdout", "theirs", "base", "new")
    return None if merged is None else merged.decode()


def merged_lines(base: str, theirs: str, new: str) -> str:
    """For .gitignore and its like. Later lines win, so ours go before the user's own."""
    ours = {*base.splitlines(), *new.splitlines()}
    deleted = set(base.splitlines()) - set(theirs.splitlines())
    if base == new and theirs:
        return theirs
    kept = [line for line in new.splitlines() if line not in deleted or not theirs]
    return "\n".join(kept + [line for line in theirs.splitlines() if line not in ours]) + "\n"


def merged_graph(base: str, theirs: str, new: str, held: Container[str]) -> tuple[str, list[str]]:
    """dvc.yaml, and the places at which both changed it and the user's is kept.

    The stages in `held` stay as the user has them.
    """
    old, document, wanted = (round_trip().load(text) for text in (base, theirs, new))
    if theirs == base and not any(name in held for name in wanted["stages"]):
        return new, []
    for name in [name for name in wanted["stages"] if name in held]:
        wanted["stages"][name] = old["stages"].get(name)
    before, clashes = as_text(document), list[str]()
    _merge_into(document, old, wanted, "", clashes)
    return theirs if as_text(document) == before else as_text(document), clashes


def _merge_into(theirs: Any, base: Any, new: Any, place: str, clashes: list[str]) -> None:
    for key in dict.fromkeys([*new, *base]):
        old, wanted, present = base.get(key), new.get(key), theirs.get(key)
        if wanted in (old, present):
            continue
        if present == old:
            if wanted is None:
                del theirs[key]
            else:
                theirs[key] = wanted
        elif all(isinstance(value, Mapping) for value in (old, wanted, present)):
            _merge_into(present, old, wanted, f"{place}{key}.", clashes)
        elif all(isinstance(value, list) for value in (old, wanted, present)):
            for dropped in [item for item in present if item in old and item not in wanted]:
                present.remove(dropped)
            present.extend(item for item in wanted if item not in old and item not in present)
        else:
            clashes.append(f"{place}{key}")


def _likeness(one: str, other: str) -> float:
    return SequenceMatcher(None, one.splitlines(), other.splitlines()).ratio()


def _imports(script: str) -> set[str]:
    try:
        nodes = ast.walk(ast.parse(script))
    except SyntaxError:
        return set()
    statements = (node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom))
    return {f"{getattr(node, 'module', '')}.{a.name}" for node in statements for a in node.names}


def _only_comments_added(base: str, theirs: str) -> bool:
    def code(script: str) -> list[str]:
        return [line for line in script.splitlines() if line.strip()[:1] not in ("", "#")]

    return code(base) == code(theirs)
