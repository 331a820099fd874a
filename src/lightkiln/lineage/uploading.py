"""Sending every recorded version to the DVC remote."""

import json
from contextlib import suppress
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.lineage.snapshot import Snapshot, history, recorded_levels
from lightkiln.project.dvc_library import object_path, open_storage


def upload_history(root: Path, remote: str | None) -> int:
    """Whatever the cache holds of any commit or experiment; returns how many files were new.

    `dvc push --all-commits` passes over a commit that is older than the remote's configuration.
    """
    hashes: set[str] = set()
    for level in recorded_levels(root):
        for snapshot in (*history(root, level), Snapshot(root).of(level)):
            with suppress(LightkilnError):  # A lock file that was committed in conflict.
                hashes.update(output["md5"] for output in snapshot.outputs())
    with open_storage(root) as storage:
        for listing in (storage.cache / object_path(md5) for md5 in list(hashes)):
            if listing.suffix == ".dir" and listing.is_file():
                hashes.update(entry["md5"] for entry in json.loads(listing.read_bytes()))
        held = (md5 for md5 in hashes if (storage.cache / object_path(md5)).is_file())
        return storage.upload(held, remote)
