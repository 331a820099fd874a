import time
from dataclasses import dataclass

import httpx
import pytest
from support.project import IDENTITY
from support.whole_run import service, shared_folder

from lightkiln.project.dvc_process import dvc_environment

SERVE = """
import os
from lightkiln.runs.server import prefect_server
with prefect_server(pathlib.Path.cwd()):
    serve(os.environ["PREFECT_API_URL"])
"""
CLUSTER = """
from lightkiln.project.short_lived import collect_garbage_rarely
collect_garbage_rarely()
import dask, distributed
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
        serve(cluster.scheduler_address)
"""
_CLIENT = httpx.Client(trust_env=False, timeout=120)


@dataclass
class Server:
    url: str
    environment: dict

    def ask(self, route, **query):
        return self.post(f"{route}/filter", **query)

    def post(self, route, **query):
        return self.until(lambda: self._reply(route, query)).json()

    def _reply(self, route, query):
        reply = _CLIENT.post(f"{self.url}/{route}", json=query)
        # The server says so while another test's flow is writing to its database.
        is_busy = reply.status_code == httpx.codes.SERVICE_UNAVAILABLE
        return None if is_busy else reply.raise_for_status()

    def until(self, condition, seconds=240):
        deadline = time.monotonic() + seconds
        while not (found := condition()):
            assert time.monotonic() < deadline, "gave up waiting"
            time.sleep(0.5)
        return found


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A real Prefect server on loopback, started the way that the commands start theirs."""
    folder = shared_folder(tmp_path_factory) / "prefect"
    url = service(folder, SERVE, dvc_environment())
    assert url.startswith("http://127.0.0.1:")
    home = tmp_path_factory.mktemp("prefect-client")
    return Server(url, {"PREFECT_API_URL": url, "PREFECT_HOME": str(home)})


@pytest.fixture(scope="session")
def scheduler(server, tmp_path_factory):
    """The address of two real Dask workers, in a folder that has nothing of any project."""
    environment = {**dvc_environment(), **IDENTITY, **server.environment}
    return service(shared_folder(tmp_path_factory) / "workers", CLUSTER, environment)
