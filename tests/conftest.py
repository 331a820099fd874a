import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings
from support.missing import missing
from support.ordering import rank
from support.whole_run import is_worker, shared_folder

from lightkiln.project.short_lived import collect_garbage_rarely

collect_garbage_rarely()
settings.register_profile("quick", max_examples=40, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")

os.environ.update(DVC_NO_ANALYTICS="1", DO_NOT_TRACK="1")
if is_worker():
    # These libraries' threads spin while they wait, and would take the other workers' cores.
    os.environ.update({f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "OIDN", "LP")})
# A shell starts background jobs with Ctrl-C ignored, and our child processes would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
os.environ.pop("PREFECT_API_URL", None)
# Tests start Python hundreds of times, and each would compile the library again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

REPOSITORY = Path(__file__).resolve().parents[1]


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: rank(item.nodeid))


@pytest.fixture(scope="session")
def shared():
    """Public scenes and reference values, kept beside the repository and not in it."""
    folder = REPOSITORY.parent / "shared"
    if not (folder / "scenes").is_dir():
        pytest.skip("the public test data is not in ../shared")
    return folder


@pytest.fixture(scope="session")
def require():
    """`require(found, "mono")` skips without a system package, except in CI, where it fails."""

    def check(found, package):
        if not found:
            missing(package)
        return found

    return check


@pytest.fixture
def cli(capsys):
    """Run `lightkiln` in this process; the result reads like `subprocess.run`'s."""
    from lightkiln.cli import main

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        code = stop.value.code
        if isinstance(code, str):
            print(code, file=sys.stderr)
            code = 1
        return subprocess.CompletedProcess(arguments, code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def built_project(tmp_path_factory):
    """A tiny project, run once by real DVC and committed. Use `project` to change it."""
    from support.project import Project

    home = shared_folder(tmp_path_factory)
    root, finished = home / "built" / "mon éclairage", home / "built.done"
    with FileLock(home / "built.lock"):
        if not finished.exists():
            Project.build(root)
            finished.touch()
    return Project(root)


@pytest.fixture
def project(built_project, tmp_path, monkeypatch):
    """A copy of `built_project`, as the current folder."""
    copy = built_project.copy(tmp_path / "mon éclairage")
    monkeypatch.chdir(copy.root)
    return copy
