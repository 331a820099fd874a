"""Launching DVC so that its stages use this Python, and nothing reports home."""

import os
import sys
import sysconfig
from pathlib import Path

DVC = (sys.executable, "-m", "lightkiln.project.short_lived")


def dvc_environment() -> dict[str, str]:
    # `dvc.yaml` says `python`, which must be this environment's even if it was never activated.
    folders = (sysconfig.get_path("scripts"), str(Path(sys.executable).parent))
    return {
        **os.environ,
        "PATH": os.pathsep.join([*dict.fromkeys(folders), os.environ.get("PATH", os.defpath)]),
        "DVC_NO_ANALYTICS": "1",
        "DO_NOT_TRACK": "1",
        "PYTHONUTF8": "1",
    }
