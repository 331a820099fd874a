"""All that we ask of DVC's Python internals, which have no public equivalent.

pyproject.toml bounds DVC's version for the sake of this file alone.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lightkiln.errors import LightkilnError


def object_path(md5: str) -> Path:
    """Where some content is within a cache or a remote."""
    return Path("files/md5", Path(md5[:2]).name, Path(md5[2:]).name)


class Storage:
    """A project's cache and remotes, as its present configuration has them."""

    def __init__(self, repository: Any) -> None:
        self._repository = repository
        self.cache = Path(repository.cache.local_cache_dir)

    def download(self, md5: str, target: Path) -> str:
        """Returns what to say if the target is not right afterwards."""
        if not self._repository.config["core"].get("remote"):
            return (
                "there is no default remote to download it from (`dvc remote add --default` sets "
                "one)"
            )
        try:
            remote = self._repository.cloud.get_remote_odb()
            remote.fs.get_file(remote.oid_to_path(md5), str(target))
        except FileNotFoundError:
            return "the remote does not have it"
        except Exception as error:  # Each kind of remote raises its own library's errors.
            return f"the remote cannot be read ({error})"
        return "the remote's copy is damaged"

    def upload(self, hashes: Iterable[str], remote: str | None) -> int:
        """Returns how many files the remote lacked."""
        from dvc_data.hashfile.hash_info import HashInfo

        try:
            wanted = [HashInfo("md5", md5) for md5 in hashes]
            result = self._repository.cloud.push(wanted, remote=remote)
        except Exception as error:  # As above.
            raise LightkilnError(f"the remote cannot be written: {error}") from error
        if result.failed:
            raise LightkilnError(f"failed to upload {len(result.failed)} files; try again")
        return len(result.transferred)


@contextmanager
def open_storage(root: Path) -> Iterator[Storage]:
    with _opened(root) as repository:
        yield Storage(repository)


def read_config(root: Path) -> Any:
    """Every layer of the project's DVC configuration merged, with absolute paths."""
    from dvc.config import Config, ConfigError

    try:
        return Config(str(root / ".dvc"))
    except ConfigError as error:
        raise LightkilnError(f"{root / '.dvc'}: {error}") from error


def upstream_stages(root: Path) -> dict[str, list[str]]:
    """Each stage of the project's own dvc.yaml, with those there that it waits for."""
    from dvc.repo.index import Index

    with _opened(root) as repository:
        graph = Index.from_file(repository, str(root / "dvc.yaml")).graph
        return {stage.name: [earlier.name for earlier in graph[stage]] for stage in graph}


@contextmanager
def _opened(root: Path) -> Iterator[Any]:
    from dvc.exceptions import DvcException
    from dvc.repo import Repo

    try:
        with Repo(str(root)) as repository:
            yield repository
    except DvcException as error:
        raise LightkilnError(f"{root / 'dvc.yaml'}: {error}") from error
