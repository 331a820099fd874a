"""The Prefect tasks that flows share: a DVC stage, a push, and publishing results."""

import base64
import io
import re
from pathlib import Path
from typing import Any

from PIL import Image
from prefect import get_run_logger, task
from prefect.artifacts import create_image_artifact, create_table_artifact
from prefect.cache_policies import NO_CACHE
from prefect.states import Completed, State

from lightkiln.lineage.snapshot import Snapshot
from lightkiln.lineage.versions import artifact_paths
from lightkiln.project import layout
from lightkiln.runs.stages import TransientError, run_dvc, run_stage, stage_graph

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
def stage(root: Path, name: str) -> State[str]:
    cached = run_stage(root, name, _log)
    return Completed(name="Cached" if cached else "Completed", data="cached" if cached else "ran")


@task(**_RETRIED)
def dvc(root: Path, *arguments: str) -> None:
    run_dvc(root, list(arguments), _log)


def run_stages(root: Path, *targets: str) -> dict[str, str]:
    """Run `targets` and all that they need, or every stage, as one task each."""
    graph = stage_graph(root)
    wanted = set(targets or graph)
    for name in reversed(graph):
        if name in wanted:
            wanted.update(graph[name])
    states: dict[str, Any] = {}
    for name in (name for name in graph if name in wanted):
        states[name] = stage(
            root, name, wait_for=[states[u] for u in graph[name]], return_state=True
        )
        states[name].result()
    return {name: state.result() for name, state in states.items()}


@task(cache_policy=NO_CACHE)
def publish(root: Path, outcomes: dict[str, str], commit: str | None) -> None:
    result = Snapshot(root)
    versions = [
        {"artifact": name, "md5": result.hash_of(path), "commit": commit or "not committed"}
        for name, path in artifact_paths(root).items()
    ]
    metrics = [{"metric": name, "value": value} for name, value in result.metrics.items()]
    stages = [{"stage": name, "outcome": outcome} for name, outcome in outcomes.items()]
    for key, rows in (("versions", versions), ("metrics", metrics), ("stages", stages)):
        create_table_artifact(rows, key=f"lightkiln-{key}")
    for picture in sorted((root / layout.SCREENSHOTS).rglob("*.compare.png")):
        name = picture.relative_to(root / layout.SCREENSHOTS).with_suffix("").as_posix()
        key = "lightkiln-picture-" + re.sub("[^a-z0-9]+", "-", name.lower())
        create_image_artifact(_data_url(picture), key=key)


def _data_url(picture: Path) -> str:
    """The picture travels inside the artifact, so it outlives the checkout and needs no host."""
    encoded = io.BytesIO()
    with Image.open(picture) as image:
        image.thumbnail((_PICTURE_WIDTH, _PICTURE_WIDTH))
        image.convert("RGB").save(encoded, "JPEG", quality=85)
    return "data:image/jpeg;base64," + base64.b64encode(encoded.getvalue()).decode()
