"""Baking added levels on Dask workers that share no folder with us.

A worker gets a level's files, runs its stages with DVC in a temporary project, and sends back
the lock file, the metrics and what it added to the cache.
"""

import json
import os
import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from prefect import task
from prefect.cache_policies import NO_CACHE

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_bytes
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.lineage.store import Store, open_store
from lightkiln.project import layout
from lightkiln.project.code_digest import describe_code
from lightkiln.project.dvc_library import object_path
from lightkiln.project.inputs import UNITY_CODE
from lightkiln.project.level_graph import dependencies
from lightkiln.project.params import read_params
from lightkiln.runs.cluster import fan_out, open_cluster
from lightkiln.runs.stages import Log, run_dvc, run_in_order, run_level, target
from lightkiln.settings.flow import ClusterSettings

_CONFIG = b"[core]\n    no_scm = true\n    analytics = false\n    check_update = false\n"
_CACHE = Path(".dvc/cache")


@dataclass(frozen=True)
class Parcel:
    files: dict[str, bytes]
    """By their paths from the project's root."""
    objects: dict[str, bytes]
    """Content of DVC's cache, by its MD5."""
    log: tuple[str, ...] = ()


def bake_on_workers(
    root: Path, levels: list[str], cluster: ClusterSettings, log: Log
) -> Iterator[tuple[str, bool | LightkilnError]]:
    """Levels that cannot travel are left for the caller."""
    project = Snapshot(root)
    if not (levels := [name for name in levels if _can_travel(project.of(name))]):
        return
    with open_store(root) as store, open_cluster(cluster) as runner:
        # As bytes, which Prefect and Dask pass along without looking inside.
        jobs = (
            (name, {"name": name, "parcel": pickle.dumps(_packed(project.of(name), store))})
            for name in levels
        )
        for name, result in fan_out(runner, level_on_a_worker, jobs):
            try:
                if isinstance(result, BaseException):
                    raise LightkilnError(str(result) or type(result).__name__)
                _take_back(root, name, pickle.loads(result), store, log)
                yield name, False
            except LightkilnError as error:
                yield name, error


@task(task_run_name="level-{name}", cache_policy=NO_CACHE, persist_result=False)
def level_on_a_worker(name: str, parcel: bytes) -> bytes:
    return pickle.dumps(bake_parcel(name, pickle.loads(parcel)))


def bake_parcel(name: str, parcel: Parcel) -> Parcel:
    # A scene may be above the project's folder, so the project goes that much deeper.
    depth = max(PurePosixPath(path).parts.count("..") for path in parcel.files)
    with TemporaryDirectory(prefix="lightkiln-") as scratch:
        root, log = Path(scratch, *["_"] * depth), list[str]()
        write_bytes(root / ".dvc/config", _CONFIG)
        for path, content in parcel.files.items():
            write_bytes(Path(os.path.normpath(root / path)), content)
        for md5, content in parcel.objects.items():
            write_bytes(root / _CACHE / object_path(md5), content)
        _require_the_same_code(Snapshot(root).of(name))
        if parcel.objects:
            run_dvc(root, ["checkout", "--allow-missing"], lambda _: None)
        run_in_order(root, [target("", name)], log.append)

        level = Snapshot(root).of(name)
        with open_store(root) as store:
            made = {md5: store.cached(md5) for md5 in _cached_hashes(level, store)}
        objects = {md5: made[md5].read_bytes() for md5 in made if md5 not in parcel.objects}
        return Parcel(_read(root, _recorded_files(level)), objects, tuple(log))


def _can_travel(level: Snapshot) -> bool:
    """A Unity scene needs its whole project and an Editor; an absolute path needs this machine."""
    records = _inputs(level)
    absolute = any(Path(name).is_absolute() for inputs in records for name in inputs["files"])
    return not absolute and not any("unity" in inputs["settings"] for inputs in records)


def _inputs(level: Snapshot) -> list[dict[str, dict[str, str]]]:
    files = (level.root / level.path(layout.INPUTS)).glob("*.json")
    return [json.loads(f.read_bytes()) for f in files if f.name != layout.LEVEL_PARAMS.name]


def _packed(level: Snapshot, store: Store) -> Parcel:
    root, graph = level.root, read_params(level.root / level.path(layout.GRAPH))
    up = layout.ROOT_FROM_A_LEVEL.as_posix() + "/"
    named = (path for stage in graph["stages"].values() for path in dependencies(stage))
    paths = [
        layout.STAGES,
        *(Path(path.removeprefix(up)) for path in named if path.startswith(up)),
        *(Path(name) for inputs in _inputs(level) for name in inputs["files"]),
        *map(level.path, (layout.GRAPH, layout.INPUTS)),
        *_recorded_files(level),
    ]
    objects = {md5: store.cached(md5).read_bytes() for md5 in _cached_hashes(level, store)}
    return Parcel(_read(root, paths), objects)


def _recorded_files(level: Snapshot) -> list[Path]:
    return [level.path(layout.LOCK), level.path(layout.METRICS)]


def _cached_hashes(level: Snapshot, store: Store) -> Iterator[str]:
    for md5 in (output["md5"] for output in level.outputs()):
        if store.is_cached(md5):
            yield md5
            if md5.endswith(".dir"):
                listed = (entry["md5"] for entry in json.loads(store.cached(md5).read_bytes()))
                yield from filter(store.is_cached, listed)


def _read(root: Path, paths: list[Path]) -> dict[str, bytes]:
    inside = (p / file.relative_to(root / p) for p in paths for file in (root / p).rglob("*"))
    files = (path for path in (*paths, *inside) if (root / path).is_file())
    return {path.as_posix(): (root / path).read_bytes() for path in files}


def _require_the_same_code(level: Snapshot) -> None:
    """The lock file will say that this code made the results, so it must have."""
    for inputs in _inputs(level):
        script = level.root / layout.STAGES / next(iter(inputs["code"]))
        ours = describe_code(script, UNITY_CODE)
        if differing := [name for name in ours if ours[name] != inputs["code"].get(name)]:
            raise LightkilnError(
                f"a worker has another version of {differing[0]}; install the same on every worker"
            )


def _take_back(root: Path, name: str, parcel: Parcel, store: Store, log: Log) -> None:
    for line in parcel.log:
        log(line)
    for md5, content in parcel.objects.items():
        if not store.is_cached(md5):
            write_bytes(store.cached(md5), content)
    for path, content in parcel.files.items():
        write_bytes(root / path, content)
    run_dvc(root, ["checkout", "--force", target("", name)], lambda _: None)
    run_level(root, name, lambda _: None)
