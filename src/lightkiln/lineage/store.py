"""Reading recorded outputs from DVC's cache, or else from its remote."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

from lightkiln.errors import LightkilnError
from lightkiln.formats.digest import file_digest
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.project.dvc_library import Storage, object_path, open_storage


class Store:
    def __init__(self, root: Path, scratch: Path, stack: ExitStack) -> None:
        self._root, self._scratch, self._stack = root, scratch, stack

    @cached_property
    def _storage(self) -> Storage:
        """DVC takes a second to load, which a file in the usual cache does not need."""
        return self._stack.enter_context(open_storage(self._root))

    def file(self, snapshot: Snapshot, path: Path) -> Path:
        """A readable file with the content that `path` has in `snapshot`."""
        if snapshot.commit is None and (snapshot.root / snapshot.path(path)).is_file():
            return snapshot.root / snapshot.path(path)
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
            advice = "commit dvc.lock after" if snapshot.commit else "run"
            raise LightkilnError(
                f"{snapshot.name} has no {snapshot.path(path).as_posix()}; "
                f"{advice} `lightkiln repro`"
            )
        return md5

    def is_cached(self, md5: str) -> bool:
        return self.cached(md5).is_file()

    def cached(self, md5: str) -> Path:
        """Where the cache keeps this content, whether or not it has it."""
        usual = self._root / ".dvc/cache" / object_path(md5)
        return usual if usual.is_file() else self._storage.cache / object_path(md5)

    def content(self, snapshot: Snapshot, path: Path, md5: str) -> Path:
        downloaded = self._scratch / Path(md5).name
        for candidate in (self.cached(md5), downloaded):
            if _holds(candidate, md5):
                return candidate
        cause = self._storage.download(md5, downloaded)
        if _holds(downloaded, md5):
            return downloaded
        raise LightkilnError(
            f"{snapshot.path(path).as_posix()} of {snapshot.name} is not in the DVC cache on this "
            f"machine, and {cause}. Run `lightkiln push` in the clone that baked it, which "
            "uploads every version, or check that commit out and run `lightkiln repro`"
        )


@contextmanager
def open_store(root: Path) -> Iterator[Store]:
    with TemporaryDirectory(prefix="lightkiln-") as scratch, ExitStack() as stack:
        yield Store(root, Path(scratch), stack)


def _holds(path: Path, md5: str) -> bool:
    return path.is_file() and file_digest(path, "md5") == md5.removesuffix(".dir")
