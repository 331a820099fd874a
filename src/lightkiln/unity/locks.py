"""Unity allows one Editor for a project, so jobs queue, and give way to a person's Editor."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from lightkiln.progress import say
from lightkiln.unity.project import UnityProject


@contextmanager
def one_job_at_a_time(project: UnityProject) -> Iterator[None]:
    # Not in Temp/, which Unity deletes. The system frees the lock if its holder is killed.
    path = project.root / "Logs" / "lightkiln.lock"
    path.parent.mkdir(exist_ok=True)
    lock = FileLock(path)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        say(f"waiting for another lightkiln job in {project.root}")
        lock.acquire(poll_interval=0.2)
    try:
        yield
    finally:
        lock.release()


def is_open(project: UnityProject) -> bool:
    """Whether an Editor holds the project's lock. After a crash the file is there, unlocked."""
    try:
        with (project.root / "Temp" / "UnityLockfile").open("rb+") as file:
            if sys.platform != "win32":
                import fcntl

                # The two kinds of lock do not see each other.
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                fcntl.flock(file, fcntl.LOCK_UN)
                fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    except PermissionError:
        return sys.platform == "win32"
    except OSError:
        return False
    return False
