"""The scene files that a revision holds: in git, in Git LFS, or under `dvc add`."""

import json
import os
import re
from pathlib import Path

from ruamel.yaml import YAML, YAMLError

from lightkiln.lineage.snapshot import Snapshot
from lightkiln.lineage.store import open_store
from lightkiln.project import layout
from lightkiln.project.file_identity import content_digest, has_digest
from lightkiln.project.git import git, try_git

_LFS_POINTER = re.compile(rb"version https://git-lfs.*?\noid sha256:([0-9a-f]{64})\n", re.DOTALL)


def source_differs(snapshot: Snapshot, label: str, digest: str) -> bool:
    """False for a file that the revision does not hold, since nothing can then be said of it."""
    path = snapshot.root / label
    if snapshot.commit is None:
        if not path.is_file():
            return not _is_under_dvc(snapshot, Path(label))
        return content_digest(path) != digest and not has_digest(path, path.read_bytes(), digest)
    stored = snapshot.read_from_root(_relative(snapshot.root, label))
    pointer = _LFS_POINTER.match(stored or b"")
    if pointer and pointer[1].decode() == digest:
        return False
    content = read_source(snapshot, label) if pointer or stored is None else stored
    return content is not None and not has_digest(path, content, digest)


def read_source(snapshot: Snapshot, label: str) -> bytes | None:
    """None if the revision does not hold the file."""
    path = _relative(snapshot.root, label)
    content = snapshot.read_from_root(path)
    if content is None:
        return _from_dvc(snapshot, path)
    if snapshot.commit and _LFS_POINTER.match(content):
        prefix = git(snapshot.root, "rev-parse", "--show-prefix")
        from_top = Path(os.path.normpath(Path(prefix, path))).as_posix()
        return try_git(snapshot.root, "cat-file", "--filters", f"{snapshot.commit}:{from_top}")
    return content


def _relative(root: Path, label: str) -> Path:
    """Version 0.1.0 wrote an absolute path for a scene elsewhere in the same repository."""
    path = Path(label)
    on_our_drive = path.is_absolute() and path.anchor == root.absolute().anchor
    return Path(os.path.relpath(path, root)) if on_our_drive else path


def _is_under_dvc(snapshot: Snapshot, path: Path) -> bool:
    return _pointer(snapshot, path) is not None


def _pointer(snapshot: Snapshot, path: Path) -> tuple[Path, str] | None:
    """The file or folder that `dvc add` was given, and its hash."""
    for added in (path, *path.parents):
        if added.name not in ("", "..") and (text := snapshot.read_from_root(Path(f"{added}.dvc"))):
            try:
                return added, str(YAML(typ="safe").load(text)["outs"][0]["md5"])
            except (YAMLError, LookupError, TypeError):
                return None
    return None


def _from_dvc(snapshot: Snapshot, path: Path) -> bytes | None:
    if (pointer := _pointer(snapshot, path)) is None:
        return None
    (added, md5), project = pointer, snapshot.of(layout.MAIN)
    with open_store(snapshot.root) as store:
        if md5.endswith(".dir"):
            listing = json.loads(store.content(project, added, md5).read_bytes())
            hashes = {added / entry["relpath"]: entry["md5"] for entry in listing}
            if path not in hashes:
                return None
            md5 = hashes[path]
        return store.content(project, path, md5).read_bytes()
