"""The Prefect tasks that flows share: a DVC stage, a push, and publishing results."""

import base64
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PIL import Image
from prefect import get_run_logger, task
from prefect.artifacts import create_image_artifact, create_table_artifact
from prefect.cache_policies import NO_CACHE
from prefect.states import Completed, State

from lightkiln.errors import LightkilnError
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.lineage.versions import artifact_paths
from lightkiln.project import layout
from lightkiln.project.dvc_library import read_config
from lightkiln.runs.checkout import is_own_checkout
from lightkiln.runs.every_level import Outcome, bake_everything, bake_targets
from lightkiln.runs.stages import TransientError, prepare, run_dvc, run_level, run_stage
from lightkiln.settings.flow import ClusterSettings

_PICTURE_WIDTH = 1280


def _is_transient(_task: Any, _run: Any, state: State[Any]) -> bool:
    return isinstance(state.data, TransientError)


# DVC owns caching; Prefect must not skip a stage on its own account.
_RETRIED: dict[str, Any] = {
    "cache_policy": NO_CACHE,
    "retries": 3,
    "retry_delay_seconds": [5, 60, 300],
    "retry_condition_fn": _is_transient,
}


def _log(line: str) -> None:
    get_run_logger().info("%s", line)


@task(task_run_name="{name}", **_RETRIED)
def stage(root: Path, name: str, due: bool = True) -> State[str]:
    return _ended(cached=not due or run_stage(root, name, _log))


def _ended(cached: bool) -> State[str]:
    return Completed(name="Cached" if cached else "Completed", data="cached" if cached else "ran")


@task(**_RETRIED)
def dvc(root: Path, *arguments: str) -> None:
    run_dvc(root, list(arguments), _log)


@task(task_run_name="level-{name}", **_RETRIED)
def added_level(root: Path, name: str) -> State[str]:
    return _ended(cached=run_level(root, name, _log))


class _AsTasks:
    """Takes each step of a run as a task, with its log and its retries."""

    def __init__(self, root: Path, cluster: ClusterSettings | None) -> None:
        self._root, self._cluster = root, cluster
        self._states: dict[str, Any] = {}

    def stages(self, graph: dict[str, list[str]], due: set[str]) -> Iterator[tuple[str, bool]]:
        for name, upstream in graph.items():
            waits = [self._states[earlier] for earlier in upstream if earlier in self._states]
            self._states[name] = stage(
                self._root, name, name in due, wait_for=waits, return_state=True
            )
            yield name, self._states[name].result() == "cached"

    def levels(self, names: list[str]) -> Iterator[tuple[str, bool | LightkilnError]]:
        if self._cluster and names:
            from lightkiln.runs.level_workers import bake_on_workers

            for name, outcome in bake_on_workers(self._root, names, self._cluster, _log):
                names = [other for other in names if other != name]
                yield name, outcome
        for name in names:
            try:
                yield name, added_level(self._root, name) == "cached"
            except LightkilnError as error:
                yield name, error


def bake_levels(
    root: Path, cluster: ClusterSettings | None = None, remote: str | None = None
) -> Outcome:
    """Bring every level up to date. One that fails does not stop the others."""
    if scheduled := is_own_checkout(root):
        _fetch_results(root, remote)
    return bake_everything(root, _AsTasks(root, cluster), delivers=not scheduled)


def run_stages(root: Path, *targets: str, level: str = layout.MAIN) -> dict[str, str]:
    """Run one level's `targets` and all that they need; without any, every stage of every level.

    Returns `ran` or `cached` for each.
    """
    if targets:
        return bake_targets(root, _AsTasks(root, None), targets, level, _log)
    outcome = bake_levels(root)
    outcome.raise_faults()
    return outcome.stages


def _fetch_results(root: Path, remote: str | None) -> None:
    """What the cache or the remote holds need not be baked again."""
    prepare(root)
    remote = remote or read_config(root)["core"].get("remote")
    command = ("pull", f"--remote={remote}") if remote else ("checkout",)
    try:
        dvc(root, *command, "--force", "--allow-missing")
    except TransientError:
        raise
    except LightkilnError as error:
        _log(f"some recorded results could not be fetched, and will be baked again: {error}")


@task(cache_policy=NO_CACHE)
def publish(root: Path, outcomes: dict[str, str], commit: str | None) -> None:
    result = Snapshot(root)
    versions = [
        {
            "level": level,
            "artifact": name,
            "md5": result.of(level).hash_of(path),
            "commit": commit or "not committed",
        }
        for level in result.levels
        for name, path in artifact_paths(root).items()
    ]
    metrics = [{"metric": name, "value": value} for name, value in result.metrics.items()]
    stages = [{"stage": name, "outcome": outcome} for name, outcome in outcomes.items()]
    for key, rows in (("versions", versions), ("metrics", metrics), ("stages", stages)):
        create_table_artifact(rows, key=f"lightkiln-{key}")
    for level in result.levels:
        if level == layout.MAIN or outcomes.get(f"level@{level}") == "ran":
            folder = root / layout.level_folder(level) / layout.SCREENSHOTS
            for picture in sorted(folder.rglob("*.compare.png")):
                name = picture.relative_to(folder).with_suffix("").as_posix()
                name = name if level == layout.MAIN else f"{level}/{name}"
                key = "lightkiln-picture-" + re.sub("[^a-z0-9]+", "-", name.lower())
                create_image_artifact(_data_url(picture), key=key)


def _data_url(picture: Path) -> str:
    """The picture travels inside the artifact, so it outlives the checkout and needs no host."""
    encoded = io.BytesIO()
    with Image.open(picture) as image:
        image.thumbnail((_PICTURE_WIDTH, _PICTURE_WIDTH))
        image.convert("RGB").save(encoded, "JPEG", quality=85)
    return "data:image/jpeg;base64," + base64.b64encode(encoded.getvalue()).decode()
