"""One level as a revision had it: its weights, with the scene and lighting of that revision."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_bytes
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.lineage.sources import read_source
from lightkiln.lineage.staleness import changes_since_bake, in_words
from lightkiln.lineage.store import open_store
from lightkiln.progress import warn
from lightkiln.project import layout
from lightkiln.project.file_identity import has_digest
from lightkiln.project.levels import known_level, level_values
from lightkiln.project.params import traced_scene
from lightkiln.project.paths import with_paths
from lightkiln.settings.bake import BakeParams
from lightkiln.settings.pipeline_capture import CaptureParams
from lightkiln.settings.scene import SceneParams


@dataclass(frozen=True)
class LevelVersion:
    label: str
    level: str
    weights: Path
    scene: Path | None
    """None for a level that has only bake data."""
    lighting: SceneParams
    capture: CaptureParams

    @property
    def cameras(self) -> list[str]:
        return self.capture.cameras


@contextmanager
def open_level(root: Path, revision: str, level: str | None = None) -> Iterator[LevelVersion]:
    """A revision's files are temporary, and go when the block ends."""
    project = Snapshot.at(root, revision)
    snapshot = project.of(known_level(level, project.levels))
    with open_store(root) as store:
        weights = store.file(snapshot, layout.WEIGHTS)
        if changes := changes_since_bake(snapshot):
            warn(f"the weights of {revision} are stale: since they were baked, {in_words(changes)}")
        values = level_values(snapshot.declared, snapshot.level)
        capture = CaptureParams.parse(values.get("capture") or {})
        with own_scene(snapshot) as (scene, lighting):
            yield LevelVersion(revision, snapshot.level, weights, scene, lighting, capture)


@contextmanager
def own_scene(snapshot: Snapshot) -> Iterator[tuple[Path | None, SceneParams]]:
    """The scene and lighting that the snapshot's weights were baked with."""
    baked = snapshot.parameters_of("bake") or level_values(snapshot.declared, snapshot.level)
    scene = SceneParams.parse(baked.get("scene") or {})
    if scene.path is None or not BakeParams.parse(baked.get("bake") or {}).has_scene:
        yield None, scene
    elif snapshot.commit is None:
        converted = snapshot.root / snapshot.path(layout.CONVERTED_SCENE)
        yield traced_scene(with_paths(scene, snapshot.root.joinpath), converted)
    else:
        with TemporaryDirectory(prefix="lightkiln-") as scratch:
            yield _written_out(snapshot, scene, Path(scratch))


def _written_out(snapshot: Snapshot, scene: SceneParams, scratch: Path) -> tuple[Path, SceneParams]:
    files: dict[str, str] = {}
    for stage in ("reference", "bake"):
        files |= snapshot.read_json(layout.INPUTS / f"{stage}.json").get("files", {})
    if scene.is_unity:
        files = {name: files[name] for name in files if scene.envmap and scene.envmap.name in name}
    places = {name: _absolute(snapshot.root / name) for name in files}
    # Only what lies below the files' common folder is kept, so that paths stay short on Windows.
    folders = [place.parent for place in places.values() if place.anchor == snapshot.root.anchor]
    common = Path(os.path.commonpath([snapshot.root, *folders]))

    def copy_of(path: Path) -> Path:
        place = _absolute(snapshot.root / path)
        return scratch / "files" / place.relative_to(common) if common in place.parents else place

    for name, digest in files.items():
        if (copy := copy_of(Path(name))).is_relative_to(scratch):
            write_bytes(copy, _content(snapshot, name, digest))
    if scene.is_unity:
        with open_store(snapshot.root) as store:
            for name, md5 in store.files(snapshot, layout.CONVERTED_SCENE).items():
                exported = store.content(snapshot, layout.CONVERTED_SCENE, md5)
                shutil.copyfile(exported, scratch / Path(name).name)
    return traced_scene(with_paths(scene, copy_of), scratch)


def _content(snapshot: Snapshot, name: str, digest: str) -> bytes:
    if (content := read_source(snapshot, name)) is not None:
        return content
    present = snapshot.root / name
    if present.is_file() and has_digest(present, present.read_bytes(), digest):
        return present.read_bytes()
    raise LightkilnError(
        f"{name}: is not stored in {snapshot.name}, and it has changed or gone since that version "
        "was baked"
    )


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))
