"""The service definitions, read back by each system's own format."""

import plistlib
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from lightkiln.runs.service import write_service

OPTIONS = ["--cron=0 2 * * *", '--rev=100% "$HOME"']
COMMAND = [sys.executable, "-m", "lightkiln", "schedule", *OPTIONS]


@pytest.fixture
def root(tmp_path):
    (tmp_path / "lumière & nuit 5%").mkdir()
    return next(tmp_path.iterdir())


def test_systemd_reads_the_unit_as_it_was_meant(root):
    if not shutil.which("systemd-analyze"):
        pytest.skip("needs systemd")
    unit = write_service("systemd", root, OPTIONS)[0]
    result = subprocess.run(
        ["systemd-analyze", "verify", unit], capture_output=True, text=True, cwd=root
    )
    assert result.returncode == 0 and unit.name not in result.stderr, result.stderr
    assert '"--cron=0 2 * * *" "--rev=100%% \\"$$HOME\\""' in unit.read_text()
    assert unit.stat().st_mode & 0o077 == 0


def test_launchd(root):
    agent = plistlib.loads(write_service("launchd", root, OPTIONS)[0].read_bytes())
    assert (agent["ProgramArguments"], agent["WorkingDirectory"]) == (COMMAND, str(root))


def test_windows(root):
    task = ElementTree.parse(write_service("windows", root, OPTIONS)[0])
    assert task.findtext(".//{*}WorkingDirectory") == str(root)
    assert task.findtext(".//{*}Arguments").endswith('"--cron=0 2 * * *" "--rev=100% \\"$HOME\\""')
    assert task.findtext(".//{*}ExecutionTimeLimit") == "PT0S"
