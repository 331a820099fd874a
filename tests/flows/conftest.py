import json
import subprocess
import sys
import time
import urllib.request
from dataclasses import dataclass

import psutil
import pytest
from support.project import Project

from lightkiln.project.dvc_process import dvc_environment

SERVE = """
import os, pathlib, sys
from lightkiln.runs.server import prefect_server
with prefect_server(pathlib.Path(sys.argv[1])):
    print(os.environ["PREFECT_API_URL"], flush=True)
    sys.stdin.read()
"""
CLUSTER = """
import time, dask, distributed
if __name__ == "__main__":
    # Left on, these keep an idle cluster busy.
    idle = {"worker.profile.enabled": False, "admin.tick.interval": "1s"}
    idle |= {"admin.system-monitor.interval": "10s", "admin.system-monitor.gil.enabled": False}
    dask.config.set({f"distributed.{name}": value for name, value in idle.items()})
    quiet = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1",
        dashboard_address=None, scheduler_kwargs=quiet
    ) as cluster:
        print("at", cluster.scheduler_address, flush=True)
        time.sleep(3600)
"""


@dataclass
class Server:
    url: str
    environment: dict

    def ask(self, route, **query):
        return self.post(f"{route}/filter", **query)

    def post(self, route, **query):
        request = urllib.request.Request(
            f"{self.url}/{route}",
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


@pytest.fixture(scope="session")
def scheduler(server, tmp_path_factory):
    """The address of two real Dask workers, in a folder that has nothing of any project."""
    elsewhere = Project(tmp_path_factory.mktemp("workers"))
    (elsewhere.root / "cluster.py").write_text(CLUSTER)
    with elsewhere.start(sys.executable, "cluster.py", **server.environment) as cluster:
        try:
            yield next(line.split()[1] for line in cluster.stdout if line.startswith("at "))
        finally:
            for process in (*psutil.Process(cluster.pid).children(recursive=True), cluster):
                process.kill()
