"""The Prefect server that flows report to: the user's, or one of ours on loopback.

Prefect reads its environment once, on import, so it is imported only after that is set.
"""

import logging
import os
import runpy
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.progress import say
from lightkiln.project import layout
from lightkiln.project.dvc_process import dvc_environment
from lightkiln.runs.orphans import adopted, end_orphans
from lightkiln.settings.flow import ALERT_URL

QUIET = {
    "DO_NOT_TRACK": "1",
    "DVC_NO_ANALYTICS": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
}
_PREFECT = "from lightkiln.project.short_lived import run_module; run_module('prefect')"
_LOOPBACK = "127.0.0.1"
_STARTUP_SECONDS = 180


@contextmanager
def prefect_server(root: Path, port: int = 0) -> Iterator[None]:
    """Point Prefect at `PREFECT_API_URL`, or at a server that keeps its history in the project."""
    os.environ.update(QUIET)
    if os.environ.get("PREFECT_API_URL"):
        yield
        return
    from filelock import FileLock, Timeout

    home = root / layout.STATE / "prefect"
    home.mkdir(parents=True, exist_ok=True)
    address, lock = home / "address.txt", FileLock(home / "server.lock")
    os.environ["PREFECT_HOME"] = str(home)
    no_proxy = ",".join(
        filter(None, [os.environ.get("NO_PROXY", os.environ.get("no_proxy")), _LOOPBACK])
    )
    os.environ.update(NO_PROXY=no_proxy, no_proxy=no_proxy)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        # One database takes one server, so a sweep beside a schedule shares the schedule's.
        _wait_until_healthy(address, None)
        yield
        return
    try:
        end_orphans(home)
        address.unlink(missing_ok=True)
        with _started(home, address, _free_port(port)):
            yield
    finally:
        lock.release()


def run_flow(root: Path, name: str, **parameters: Any) -> Any:
    """Run the project's own `flows/<name>.py` to its end."""
    script = flow_script(root, name)
    with prefect_server(root):
        logging.getLogger("prefect.flow_runs").addFilter(_without_our_traceback)
        logging.getLogger("prefect.task_runs").addFilter(_without_our_traceback)
        # Run as a script, the flow is in no module, so Dask sends its tasks by value.
        flow = runpy.run_path(str(script))[name]
        require_features(script, flow, parameters)
        try:
            state = flow(project=str(root), **parameters, return_state=True)
        except RuntimeError as error:
            raise LightkilnError(f"PREFECT_API_URL: {str(error).splitlines()[0]}") from error
        if state.is_cancelled():
            raise LightkilnError(f"nothing was run: {state.message}")
        return state.result()


def flow_script(root: Path, name: str) -> Path:
    script = root / "flows" / f"{name}.py"
    if not script.is_file():
        raise LightkilnError(
            f"{script}: no such file; run `lightkiln init` in a new folder, and copy the file "
            "from there"
        )
    return script


def require_features(script: Path, flow: Any, parameters: Mapping[str, Any]) -> None:
    """A flow from an older project would refuse or ignore what it does not know."""
    lacks = [name for name in parameters if name not in flow.parameters.properties]
    if "settings" in parameters and not flow.on_failure_hooks:
        lacks += ["--alert-url"] * (ALERT_URL in os.environ)
    if dict(parameters.get("settings") or {}).get("sync"):
        lacks += ["--sync"] * ("cluster" not in flow.parameters.properties)
    if lacks:
        raise LightkilnError(f"{script}: is too old to take {lacks[0]}; run `lightkiln upgrade`")


def _without_our_traceback(entry: logging.LogRecord) -> bool:
    if entry.exc_info and isinstance(entry.exc_info[1], LightkilnError):
        entry.exc_info = None
    return True


@contextmanager
def _started(home: Path, address: Path, port: int) -> Iterator[None]:
    url = f"http://{_LOOPBACK}:{port}"
    command = [sys.executable, "-c", _PREFECT, "server", "start", "--host", _LOOPBACK]
    say(f"starting a Prefect server at {url}")
    with (home / "server.log").open("wb") as log:
        server = subprocess.Popen(
            [*command, "--port", str(port)],
            env={**dvc_environment(), "PREFECT_API_URL": f"{url}/api"},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            # Ctrl-C must reach the runner first: it needs the server to pause its schedule.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    with adopted(home, server.pid):
        address.write_text(f"{url}/api")
        _wait_until_healthy(address, server)
        try:
            yield
        finally:
            _flush_logs()


def _flush_logs() -> None:
    """Prefect sends logs and task states in the background, and must finish while we serve."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogHandler

    APILogHandler().flush()
    EventsWorker.drain_all(timeout=10)


def _wait_until_healthy(address: Path, server: subprocess.Popen[bytes] | None) -> None:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + _STARTUP_SECONDS
    while time.monotonic() < deadline and (server is None or server.poll() is None):
        with suppress(OSError, ValueError):
            url = address.read_text()
            opener.open(f"{url}/health", timeout=5).close()
            os.environ["PREFECT_API_URL"] = url
            return
        time.sleep(0.2)
    raise LightkilnError(f"the Prefect server did not start; see {address.with_name('server.log')}")


def _free_port(wanted: int) -> int:
    try:
        with socket.create_server((_LOOPBACK, wanted)) as listener:
            return int(listener.getsockname()[1])
    except OSError:
        raise LightkilnError(
            f"port {wanted} is in use: choose another with --port, or set PREFECT_API_URL "
            "if that is a Prefect server"
        ) from None
