"""Definitions that have the operating system keep a schedule running."""

import getpass
import os
import plistlib
import re
import shlex
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

from lightkiln.formats.atomic import atomic_path
from lightkiln.project import layout
from lightkiln.runs.schedule import deployment_name
from lightkiln.settings.flow import ALERT_URL

_SUFFIXES = {"systemd": ".service", "launchd": ".plist", "windows": ".xml"}
_TASK_SCHEMA = "http://schemas.microsoft.com/windows/2004/02/mit/task"


def write_service(system: str, root: Path, options: list[str]) -> tuple[Path, list[str]]:
    """Returns the file and the commands that install it. `options` are those of the schedule."""
    command = [sys.executable, "-m", "lightkiln", "schedule", *options]
    # A service starts with an almost empty environment, and needs to find git.
    kept = ("PATH", "PREFECT_API_URL", "UNITY_EDITOR", ALERT_URL, "LIGHTKILN_THREADS")
    environment = {name: os.environ[name] for name in kept if name in os.environ}
    name = "lightkiln-" + re.sub(r"[^A-Za-z0-9_.-]+", "-", deployment_name(root))
    file = root / layout.STATE / f"{name}{_SUFFIXES[system]}"
    if system == "systemd":
        content = _systemd_unit(root, command, environment)
        steps = [
            f"systemctl --user enable --now {shlex.quote(str(file))}",
            "loginctl enable-linger",
        ]
    elif system == "launchd":
        content, agents = _launchd_agent(name, root, command, environment), "~/Library/LaunchAgents"
        steps = [
            f"mkdir -p {agents} && cp {shlex.quote(str(file))} {agents}",
            f"launchctl bootstrap gui/$(id -u) {agents}/{file.name}",
        ]
    else:
        content = _scheduled_task(root, command)
        steps = [f'schtasks /Create /TN {name} /XML "{file}"', f"schtasks /Run /TN {name}"]
    with atomic_path(file) as scratch:
        scratch.touch(0o600)  # It may hold a webhook's address.
        scratch.write_bytes(content)
    return file, steps


def _systemd_unit(root: Path, command: list[str], environment: dict[str, str]) -> bytes:
    def quoted(text: str) -> str:
        return '"{}"'.format(re.sub(r'(["\\])', r"\\\1", text).replace("\n", "\\n"))

    lines = [
        "[Unit]",
        "Description=lightkiln's scheduled bakes",
        "",
        "[Service]",
        f"WorkingDirectory={root}",
        *(f"Environment={quoted(f'{name}={value}')}" for name, value in environment.items()),
        "ExecStart=" + " ".join(quoted(word).replace("$", "$$") for word in command),
        # As for Ctrl-C: the schedule pauses itself, and then stops its Prefect server.
        "KillSignal=SIGINT",
        "KillMode=mixed",
        "SuccessExitStatus=130",
        "Restart=always",
        "RestartSec=60",
        "",
        "[Install]",
        "WantedBy=default.target",
    ]
    return os.fsencode("\n".join(lines).replace("%", "%%") + "\n")


def _launchd_agent(name: str, root: Path, command: list[str], environment: dict[str, str]) -> bytes:
    log = str(root / layout.STATE / "schedule.log")
    return plistlib.dumps(
        {
            "Label": name,
            "ProgramArguments": command,
            "WorkingDirectory": str(root),
            "EnvironmentVariables": environment,
            "KeepAlive": True,
            "ThrottleInterval": 60,
            "StandardOutPath": log,
            "StandardErrorPath": log,
        }
    )


def _scheduled_task(root: Path, command: list[str]) -> bytes:
    """It starts at log-on, in the user's own session, where the Unity Editor can use the GPU."""
    fields = {
        "Triggers/LogonTrigger/UserId": getpass.getuser(),
        "Settings/MultipleInstancesPolicy": "IgnoreNew",
        "Settings/DisallowStartIfOnBatteries": "false",
        "Settings/StopIfGoingOnBatteries": "false",
        "Settings/ExecutionTimeLimit": "PT0S",
        "Settings/RestartOnFailure/Interval": "PT1M",
        "Settings/RestartOnFailure/Count": "255",
        "Actions/Exec/Command": command[0],
        "Actions/Exec/Arguments": subprocess.list2cmdline(command[1:]),
        "Actions/Exec/WorkingDirectory": str(root),
    }
    task = ElementTree.Element("Task", version="1.2", xmlns=_TASK_SCHEMA)
    for path, text in fields.items():
        element = task
        for tag in path.split("/"):
            found = element.find(tag)
            element = ElementTree.SubElement(element, tag) if found is None else found
        element.text = text
    ElementTree.indent(task)
    return bytes(ElementTree.tostring(task, "utf-16"))
