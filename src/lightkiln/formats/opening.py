"""The checks that every reader makes before it trusts a user's file."""

from pathlib import Path

from lightkiln.errors import LightkilnError

_LFS_SIGNATURE = b"version https://git-lfs"


def read_head(path: Path, count: int = 64) -> bytes:
    """The first bytes of `path`; refuses a folder or a missing, empty or Git LFS pointer file."""
    if path.is_dir():
        raise LightkilnError(f"{path}: is a folder, not a file")
    try:
        with path.open("rb") as file:
            head = file.read(max(count, len(_LFS_SIGNATURE)))
    except FileNotFoundError:
        raise LightkilnError(f"{path}: no such file") from None
    except OSError as error:
        raise LightkilnError(f"{path}: cannot be read: {error.strerror}") from error
    if not head:
        raise LightkilnError(f"{path}: the file is empty")
    if head.startswith(_LFS_SIGNATURE):
        raise LightkilnError(
            f"{path}: is a Git LFS pointer, not the file itself; "
            "run `git lfs install` and `git lfs pull`"
        )
    return head[:count]


def read_whole(path: Path) -> bytes:
    read_head(path)
    return path.read_bytes()
