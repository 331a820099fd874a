import json
import subprocess
import sys
import time
import urllib.request
from dataclasses import dataclass

import pytest

from lightkiln.project.dvc_process import dvc_environment

SERVE = """
import os, pathlib, sys
from lightkiln.runs.server import prefect_server
with prefect_server(pathlib.Path(sys.argv[1])):
    print(os.environ["PREFECT_API_URL"], flush=True)
    sys.stdin.read()
"""


@dataclass
class Server:
    url: str
    environment: dict

    def ask(self, route, **query):
        request = urllib.request.Request(
            f"{self.url}/{route}/filter",
            json.dumps(query).encode(),
            {"Content-Type": "application/json"},
        )
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
            return json.load(reply)

    def until(self, condition, seconds=240):
        deadline = time.monotonic() + seconds
        while not (found := condition()):
            assert time.monotonic() < deadline, "gave up waiting"
            time.sleep(0.5)
        return found


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A real Prefect server on loopback, started the way that the commands start theirs."""
    home = tmp_path_factory.mktemp("prefect")
    with subprocess.Popen(
        [sys.executable, "-c", SERVE, home],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=dvc_environment(),
    ) as process:
        url = process.stdout.readline().strip()
        assert url.startswith("http://127.0.0.1:")
        yield Server(url, {"PREFECT_API_URL": url, "PREFECT_HOME": str(home / "client")})
