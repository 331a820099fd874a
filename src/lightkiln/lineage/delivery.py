"""Putting levels' weights into a Unity project, where the scene component loads them."""

import hashlib
from pathlib import Path, PurePosixPath

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_bytes, write_text
from lightkiln.formats.digest import file_digest
from lightkiln.formats.weights import read_weights
from lightkiln.lineage.snapshot import Snapshot, flattened, history
from lightkiln.lineage.staleness import (
    behind_the_weights,
    broken_links,
    changes_since_bake,
    in_words,
)
from lightkiln.lineage.store import Store, open_store
from lightkiln.progress import say, warn
from lightkiln.project import layout
from lightkiln.settings.deliver import DEFAULT_FOLDER
from lightkiln.unity.project import UnityProject

_META = """fileFormatVersion: 2
guid: {guid}
{importer}:
  externalObjects: {{}}
  userData:
  assetBundleName:
  assetBundleVariant:
"""


def deliver(
    project: Snapshot, levels: list[str], unity_project: Path, folder: str = DEFAULT_FOLDER
) -> None:
    """A level that cannot be delivered is left as it was, and does not stop the others."""
    if not unity_project.exists():
        raise LightkilnError(f"{unity_project}: no such folder")
    game, assets = UnityProject.holding(unity_project), PurePosixPath(folder.replace("\\", "/"))
    if assets.parts[:1] != ("Assets",) or any(part.startswith(".") for part in assets.parts):
        raise LightkilnError(f"{folder}: expected a folder within Assets, such as {DEFAULT_FOLDER}")
    refused, new = [], []
    with open_store(project.root) as store:
        for level in levels:
            asset = assets / f"{level}.bytes"
            try:
                content = _weights_for_unity(project.of(level), store)
            except LightkilnError as error:
                refused.append(f"level {level} was not delivered: {error}")
                continue
            new += [] if (game.root / asset).exists() else [asset]
            say(f"{game.root / asset}: {_write_asset(game.root, asset, content)}")
    if new:
        say(
            "In each level's scene, choose GameObject > Light > Neural GI Volume, and assign the "
            f"level's file, such as {new[0]}, to Weights."
        )
    if refused:
        raise LightkilnError("\n".join(refused))


def _weights_for_unity(level: Snapshot, store: Store) -> bytes:
    file = store.file(level, layout.WEIGHTS)
    read_weights(file)
    baked = flattened(_maker_of(level, file_digest(file, "md5")).parameters_of("bake"))
    if baked.get("scene.axes") != "unity" and not _is_a_unity_bake(baked):
        raise LightkilnError(
            "its weights were baked in the scene file's own axes, so in Unity its light would be "
            f"mirrored. Set scene.axes to unity in {layout.PARAMS} and run `lightkiln repro`"
        )
    if changes := changes_since_bake(level):
        warn(f"level {level.level} is stale: since it was baked, {in_words(changes)}")
    return file.read_bytes()


def _is_a_unity_bake(baked: dict[str, object]) -> bool:
    """A .unity scene is always baked in Unity's axes, but imported data is taken as it is."""
    return str(baked.get("scene.path")).lower().endswith(".unity") and not baked.get("bake.data")


def _maker_of(level: Snapshot, md5: str) -> Snapshot:
    """A weight file does not say which axes it has; the record of the run that made it does."""

    def made_it(record: Snapshot) -> bool:
        recorded = md5.encode() in (record.read(layout.LOCK) or b"")
        whole = recorded and not broken_links(record, behind_the_weights(record))
        return whole and record.hash_of(layout.WEIGHTS) == md5

    if made_it(level):
        return level
    if maker := next(filter(made_it, history(level.root, level.level)), None):
        return maker
    raise LightkilnError(
        f"no finished run made its {layout.WEIGHTS.name}, so its axes are unknown; "
        "run `lightkiln repro`"
    )


def _write_asset(game: Path, asset: PurePosixPath, content: bytes) -> str:
    # The .meta files come first, or an open Editor would make its own, with a random GUID.
    for folder in reversed(asset.parents[:-2]):
        _write_meta(game, folder, "folderAsset: yes\nDefaultImporter")
    _write_meta(game, asset, "TextScriptImporter")
    before = (game / asset).read_bytes() if (game / asset).is_file() else None
    if before != content:
        write_bytes(game / asset, content)
    return "unchanged" if before == content else "new" if before is None else "updated"


def _write_meta(game: Path, asset: PurePosixPath, importer: str) -> None:
    """Scenes refer to an asset by its GUID, so it is the same in every clone and never changes."""
    if not (meta := game / f"{asset}.meta").exists():
        guid = hashlib.sha256(f"lightkiln/{asset}".encode()).hexdigest()[:32]
        write_text(meta, _META.format(guid=guid, importer=importer))
