"""Reading recorded outputs from DVC's cache, or else from its remote."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.formats.digest import file_digest
from lightkiln.lineage.snapshot import Snapshot


class Store:
    def __init__(self, repository: Any, scratch: Path) -> None:
        self._repository, self._scratch = repository, scratch

    def file(self, snapshot: Snapshot, path: Path) -> Path:
        """A readable file with the content that `path` has in `snapshot`."""
        if snapshot.commit is None and (snapshot.root / path).is_file():
            return snapshot.root / path
        return self.content(snapshot, path, self.recorded_hash(snapshot, path))

    def files(self, snapshot: Snapshot, path: Path) -> dict[str, str]:
        """Hashes by name within a folder output; a file's own name is `.`."""
        md5 = self.recorded_hash(snapshot, path)
        if not md5.endswith(".dir"):
            return {".": md5}
        listing = json.loads(self.content(snapshot, path, md5).read_bytes())
        return {entry["relpath"]: entry["md5"] for entry in listing}

    def recorded_hash(self, snapshot: Snapshot, path: Path) -> str:
        md5 = snapshot.hash_of(path)
        if md5 is None:
            advice = "commit dvc.lock after `dvc repro`" if snapshot.commit else "run `dvc repro`"
            raise LightkilnError(f"{snapshot.name} has no {path.as_posix()}; {advice}")
        return md5

    def is_cached(self, md5: str) -> bool:
        return Path(self._repository.cache.local.oid_to_path(md5)).is_file()

    def content(self, snapshot: Snapshot, path: Path, md5: str) -> Path:
        cached = Path(self._repository.cache.local.oid_to_path(md5))
        downloaded = self._scratch / Path(md5).name
        for candidate in (cached, downloaded):
            if _holds(candidate, md5):
                return candidate
        cause = self._download(md5, downloaded)
        if _holds(downloaded, md5):
            return downloaded
        raise LightkilnError(
            f"{path.as_posix()} of {snapshot.name} is not in the DVC cache, and {cause}. "
            "Run `dvc push --all-commits` where it was made and `dvc fetch --all-commits` here, "
            "or check that commit out and run `dvc repro`"
        )

    def _download(self, md5: str, target: Path) -> str:
        """Returns what to say if the target is not right afterwards."""
        if not self._repository.config["core"].get("remote"):
            return "there is no default remote (`dvc remote add --default`)"
        try:
            remote = self._repository.cloud.get_remote_odb()
            remote.fs.get_file(remote.oid_to_path(md5), str(target))
        except FileNotFoundError:
            return "the remote does not have it"
        except Exception as error:  # Each kind of remote raises its own library's errors.
            return f"the remote cannot be read ({error})"
        return "the remote's copy is damaged"


@contextmanager
def open_store(root: Path) -> Iterator[Store]:
    from dvc.repo import Repo

    with Repo(str(root)) as repository, TemporaryDirectory(prefix="lightkiln-") as scratch:
        yield Store(repository, Path(scratch))


def _holds(path: Path, md5: str) -> bool:
    return path.is_file() and file_digest(path, "md5") == md5.removesuffix(".dir")
