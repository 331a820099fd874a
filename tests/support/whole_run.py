"""What is made once for a whole run, however many workers share the tests."""

import os
import subprocess
import sys
import time

from filelock import FileLock

# Workers inherit this. A service ends when that process does, however the run ends.
_FIRST_PROCESS = os.environ.setdefault("LIGHTKILN_TEST_RUN", str(os.getpid()))
_PRELUDE = """
import pathlib, sys, psutil
def serve(address):
    pathlib.Path("starting").write_text(address)
    pathlib.Path("starting").rename("address")
    psutil.Process(int(sys.argv[1])).wait()
"""


def is_worker():
    return "PYTEST_XDIST_WORKER" in os.environ


def shared_folder(tmp_path_factory):
    """Workers have a folder each, within one for the whole run."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if is_worker() else base


def service(folder, script, environment):
    """The address that `script` gives to `serve(address)`. Only the first caller starts it."""
    folder.mkdir(exist_ok=True)
    address, log = folder / "address", folder / "log"
    with FileLock(folder / "lock"):
        if not address.exists():
            (folder / "service.py").write_text(_PRELUDE + script)
            with log.open("wb") as output:
                process = subprocess.Popen(
                    [sys.executable, "service.py", _FIRST_PROCESS],
                    cwd=folder,
                    env=environment,
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=output,
                )
            while not address.exists():
                assert process.poll() is None, log.read_text("utf-8", "replace")
                time.sleep(0.1)
    return address.read_text()
