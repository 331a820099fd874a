"""Set up .venv with pinned packages, then run the pipeline or the tests.

python3 run.py [DVC REPRO ARGUMENTS]     run the pipeline
python3 run.py test [PYTEST ARGUMENTS]   run the tests
python3 run.py setup                     only install, with the test and lint tools
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PINS = ROOT / "constraints.txt"
SIDE_BY_SIDE = ("--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile")
OLDEST_PYTHON = (3, 11)


def main(arguments: list[str]) -> int:
    verb = arguments[0] if arguments else ""
    if verb in ("-h", "--help"):
        print(__doc__)
        return 0
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"error: lightkiln needs Python 3.11 or newer; this is {sys.version.split()[0]}")
    install("dev" if verb in ("test", "setup") else "")
    if verb == "setup":
        return 0
    if verb == "test":
        return run("-m", "pytest", *(arguments[1:] or SIDE_BY_SIDE))
    return run("-m", "lightkiln", "repro", *arguments)


def install(extra: str) -> None:
    """Install unless this environment already has these very pins."""
    recipe = PINS.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    digest = hashlib.sha256(recipe).hexdigest()
    stamp = ENVIRONMENT / "lightkiln-installed.txt"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() in (digest + extra, digest + "dev"):
        return
    print("Installing into .venv; the first time takes a few minutes.", file=sys.stderr)
    if not PYTHON.exists() or run("-c", "import pip") != 0:
        try:
            venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"error: cannot make {ENVIRONMENT}: {error}\nOn Debian, install python3-venv.")
    pip = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    if run(*pip, "--constraint", PINS.name, "--editable", f".[{extra}]" if extra else ".") != 0:
        sys.exit("error: pip could not install the pinned packages; see its message above")
    stamp.write_text(digest + extra)


def run(*arguments: str) -> int:
    with subprocess.Popen([str(PYTHON), *arguments], cwd=ROOT) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:
                continue  # The child has had the same Ctrl-C; let it finish tidying up.


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
