"""The checkout in which scheduled runs work, so that they never touch the user's."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock, Timeout

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import atomic_path, write_text
from lightkiln.lineage.revisions import SCHEDULED, scheduled_branch
from lightkiln.lineage.snapshot import Snapshot, flattened
from lightkiln.progress import warn
from lightkiln.project import layout
from lightkiln.project.dvc_library import read_config
from lightkiln.project.git import git, try_git
from lightkiln.project.scene_paths import make_paths_relative
from lightkiln.runs.earlier_results import start_from_earlier_results
from lightkiln.runs.orphans import end_orphans

_MARK = layout.STATE / "scheduled-checkout.txt"


class RunNotNeeded(Exception):
    """Another run is under way, or one has begun since this one was due."""


@contextmanager
def own_checkout(source: Snapshot, due: datetime | None = None) -> Iterator[Path]:
    """Yield the project's folder in a work tree at `source`, with the user's cache and remotes.

    The lock is the operating system's, so it goes when its holder does.
    """
    state = source.root / layout.STATE
    state.mkdir(exist_ok=True)
    lock, last_start = FileLock(state / "scheduled.lock"), state / "scheduled-start.txt"
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise RunNotNeeded("another run of this project is under way") from None
    try:
        if due and last_start.is_file() and datetime.fromisoformat(last_start.read_text()) > due:
            raise RunNotNeeded(
                "another run has begun since this one was due, so this one is not needed"
            )
        write_text(last_start, datetime.now(UTC).isoformat())
        yield _check_out(source)
    finally:
        lock.release()


def is_own_checkout(root: Path) -> bool:
    return (root / _MARK).is_file()


def _check_out(source: Snapshot) -> Path:
    if source.commit is None or not source.declared:
        raise LightkilnError(f"{source.name} has no params.yaml; commit the project first")
    top = Path(git(source.root, "rev-parse", "--show-toplevel"))
    inside = git(source.root, "rev-parse", "--show-prefix")
    tree = source.root / layout.STATE / "scheduled"
    if _reaches_outside(source, top):
        # Paths such as ../Game keep their meaning only from beside the repository.
        project = scheduled_branch(source.root).removeprefix(SCHEDULED)
        tree = top.with_name(f".{top.name}.lightkiln-scheduled{project}")
    end_orphans(tree / inside)

    if (tree / ".git").is_file() and try_git(tree, "rev-parse", "--git-dir"):
        Path(git(tree, "rev-parse", "--absolute-git-dir"), "index.lock").unlink(missing_ok=True)
        git(tree, "checkout", "--quiet", "--force", "--detach", source.commit)
        git(tree, "clean", "--quiet", "--force", "-d")
    else:
        shutil.rmtree(tree, ignore_errors=True)
        git(top, "worktree", "add", "--quiet", "--force", "--detach", tree, source.commit)
    root = tree / inside
    write_text(root / _MARK, "Scheduled runs work here, and overwrite any change.\n")
    _share_storage(source.root, root)
    # An absolute path would lead back to the user's own files, with their uncommitted edits.
    for name in make_paths_relative(root / layout.PARAMS, source.root):
        warn(
            f"{layout.PARAMS}: {name} is an absolute path, but this run bakes the committed file, "
            "not the one at that path; make the path relative to the project"
        )
    start_from_earlier_results(root)
    return root


def _reaches_outside(source: Snapshot, top: Path) -> bool:
    root, values = source.root, flattened(source.declared | {"deliver": None}).values()
    texts = [
        item
        for v in values
        for item in (v if isinstance(v, list) else [v])
        if isinstance(item, str)
    ]
    relative = [root / text.replace("\\", "/") for text in texts if text.startswith("..")]
    return any(not path.resolve().is_relative_to(top.resolve()) for path in relative)


def _share_storage(user_root: Path, root: Path) -> None:
    from configobj import ConfigObj

    theirs = read_config(user_root)
    # DVC reads UTF-8, but its own writer refuses a path with an accent.
    ours = ConfigObj(encoding="utf-8")
    ours["core"] = {"analytics": False, "check_update": False}
    if "remote" in theirs["core"]:
        ours["core"]["remote"] = theirs["core"]["remote"]
    ours["cache"] = {"dir": str(theirs["cache"].get("dir") or user_root / ".dvc" / "cache")}
    for name, remote in theirs["remote"].items():
        ours[f'remote "{name}"'] = {key: str(value) for key, value in remote.items()}
    with atomic_path(root / ".dvc" / "config.local") as scratch, scratch.open("wb") as file:
        ours.write(file)
