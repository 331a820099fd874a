"""The versions of an artifact: listing them, and bringing one back."""

import shutil
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import atomic_path
from lightkiln.formats.digest import file_digest
from lightkiln.lineage.snapshot import Snapshot, history
from lightkiln.lineage.store import open_store
from lightkiln.project import layout
from lightkiln.project.params import read_params


def artifact_paths(root: Path) -> dict[str, Path]:
    declared = read_params(root / "dvc.yaml").get("artifacts", {})
    return {name: Path(artifact["path"]) for name, artifact in declared.items()}


def artifact_path(root: Path, name: str, level: str = layout.MAIN) -> Path:
    """`name` is an artifact of dvc.yaml, or the path of any output."""
    declared = artifact_paths(root)
    if name not in declared and not Snapshot(root).of(level).hash_of(Path(name)):
        raise LightkilnError(
            f"{name}: no such artifact; the results that dvc.yaml names are {', '.join(declared)}"
        )
    return declared.get(name, Path(name))


def versions_of(root: Path, path: Path, level: str = layout.MAIN) -> dict[str, Snapshot]:
    """Each distinct content by its hash, with the first commit that recorded it; oldest first."""
    versions: dict[str, Snapshot] = {}
    for snapshot in (*history(root, level), Snapshot(root).of(level)):
        try:
            if md5 := snapshot.hash_of(path):
                versions.setdefault(md5, snapshot)
        except LightkilnError:
            continue  # A lock file once committed in conflict must not hide the other versions.
    return versions


def restore(snapshot: Snapshot, path: Path, target: Path | None) -> Path:
    """Write a version to `target`, or to its own place if the cache has what is there."""
    with open_store(snapshot.root) as store:
        listed = store.files(snapshot, path)
        sources = {name: store.content(snapshot, path, md5) for name, md5 in listed.items()}
        if target is None:
            target = snapshot.root / snapshot.path(path)
            for name, md5 in listed.items():
                present = (target / name).is_file() and file_digest(target / name, "md5")
                if present and present != md5 and not store.is_cached(present):
                    raise LightkilnError(
                        f"{target / name}: is not in the DVC cache of recorded results, and would "
                        "be lost; move it away, or restore elsewhere with -o"
                    )
        for name, source in sources.items():
            if not (target / name).resolve().is_relative_to(target.resolve()):
                raise LightkilnError(f"{path} of {snapshot.name} lists a file outside it: {name}")
            with atomic_path(target / name) as scratch:
                shutil.copyfile(source, scratch)
    return target
