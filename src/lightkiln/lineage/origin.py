"""Finding, by its content, what made a file."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.formats.digest import file_digest
from lightkiln.formats.opening import read_head
from lightkiln.lineage.snapshot import LOCK, Snapshot, history, recorded_levels
from lightkiln.lineage.store import open_store
from lightkiln.project import layout
from lightkiln.project.sweep_records import read_records


def find_origin(root: Path, file: Path) -> dict[str, Any]:
    read_head(file)
    md5 = file_digest(file, "md5")
    levels = recorded_levels(root)
    snapshots = [s for level in levels for s in (*history(root, level), Snapshot(root).of(level))]
    origin = _among_outputs(snapshots, md5) or _among_sweeps(root, levels, md5)
    origin = origin or _inside_folders(root, snapshots, md5)
    if origin is None:
        raise LightkilnError(
            f"{file}: no commit, scheduled run or sweep of this project made it (MD5 {md5}); if "
            "it was baked in another clone, run `git fetch --all`"
        )
    return {"md5": md5, **origin}


def describe(snapshot: Snapshot) -> dict[str, Any]:
    """What a snapshot's results were made from."""
    return {
        "level": snapshot.level,
        "commit": snapshot.commit,
        "date": snapshot.date,
        "subject": snapshot.subject,
        "lightkiln": snapshot.metrics.get("size.lightkiln"),
        "scene": snapshot.parameters.get("bake.data") or snapshot.parameters.get("scene.path"),
        "files": snapshot.inputs("files"),
        "bake": snapshot.hash_of(layout.BAKE),
        "parameters": snapshot.parameters,
        "metrics": snapshot.metrics,
    }


def _among_outputs(snapshots: list[Snapshot], md5: str) -> dict[str, Any] | None:
    for snapshot in snapshots:
        # Searching the text first spares parsing every lock file of a long history.
        if md5.encode() in (snapshot.read(LOCK) or b""):
            with suppress(LightkilnError):
                for output in snapshot.outputs():
                    if output["md5"] == md5:
                        return {"path": _from_root(snapshot, output["path"]), **describe(snapshot)}
    return None


def _from_root(snapshot: Snapshot, *parts: str) -> str:
    return snapshot.path(Path(*parts)).as_posix()


def _among_sweeps(root: Path, levels: list[str], md5: str) -> dict[str, Any] | None:
    sweeps = (root / layout.level_folder(level) / layout.SWEEPS for level in levels)
    for folder in (folder for grids in sweeps for folder in sorted(grids.glob("*"))):
        for record in read_records(folder):
            if record.md5 == md5:
                path = (folder.relative_to(root) / record.file_name).as_posix()
                trained = {f"train.{name}": value for name, value in record.settings.items()}
                parameters = record.origin["parameters"] | trained
                return {
                    "path": path,
                    **record.origin,
                    "parameters": parameters,
                    "metrics": record.scores,
                }
    return None


def _inside_folders(root: Path, snapshots: list[Snapshot], md5: str) -> dict[str, Any] | None:
    """Optional stages write folders, whose listings are in the cache."""
    with open_store(root) as store:
        for snapshot in snapshots:
            with suppress(LightkilnError):
                for output in snapshot.outputs():
                    if output["md5"].endswith(".dir") and store.is_cached(output["md5"]):
                        for name, inner in store.files(snapshot, Path(output["path"])).items():
                            if inner == md5:
                                path = _from_root(snapshot, output["path"], name)
                                return {"path": path, **describe(snapshot)}
    return None
