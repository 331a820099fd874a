"""Set up .venv with pinned packages, then run the pipeline or the tests.

python3 run.py [DVC REPRO ARGUMENTS]     run the pipeline
python3 run.py test [PYTEST ARGUMENTS]   run the tests
python3 run.py setup                     only install, with the test and lint tools
"""

# This file also runs on Pythons that lightkiln does not, in order to find one that it does.
from __future__ import annotations

import hashlib
import os
import platform
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PINS = ROOT / "constraints.txt"
# One worker more than there are cores, because tests also wait for servers.
WORKERS = min((os.cpu_count() or 1) + 1, 5)
SIDE_BY_SIDE = (f"--numprocesses={WORKERS}", "--dist=loadfile", "--no-loadscope-reorder")
# Every package has a wheel for these, so nothing needs a compiler.
PYTHONS = ("3.13", "3.12", "3.11")
OLDEST_MACOS, SLANG_MACOS = 14, 26
DESCRIBE = (
    "import platform, sys, sysconfig;"
    "print('%d.%d' % sys.version_info[:2], sysconfig.get_platform(), platform.machine(),"
    " platform.python_implementation(), bool(sysconfig.get_config_var('Py_GIL_DISABLED')))"
)
# Windows' usual limit, and the longest path within an environment, which is in PyTorch.
MOST_PATH, DEEPEST = 259, len("\\Lib\\site-packages\\") + 167


def main(arguments: list[str]) -> int:
    verb = arguments[0] if arguments else ""
    if verb in ("-h", "--help"):
        print(__doc__)
        return 0
    # With this set, every stage would compile the libraries again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    environment = environment_folder(ROOT)
    python = str(environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
    install(environment, python, for_tests=verb in ("test", "setup"))
    if verb == "setup":
        return 0
    if verb == "test":
        return run(python, "-m", "pytest", *(arguments[1:] or SIDE_BY_SIDE))
    return run(python, "-m", "lightkiln", "repro", *arguments)


def environment_folder(root: Path) -> Path:
    """.venv, unless Windows could not hold PyTorch's files there."""
    digest = hashlib.sha256(os.fsencode(root)).hexdigest()[:8]
    elsewhere = Path(os.environ.get("LOCALAPPDATA", root), "lightkiln", digest)
    for folder in (root / ".venv", elsewhere):
        if len(str(folder)) + DEEPEST <= MOST_PATH or allows_long_paths():
            return folder
    sys.exit(
        f"error: {root}: PyTorch's paths would be too long for Windows here. Move this folder to "
        "a shorter path, such as C:\\lightkiln, or turn on long paths in Windows' settings"
    )


def allows_long_paths() -> bool:
    if sys.platform == "win32":
        import winreg

        name = r"SYSTEM\CurrentControlSet\Control\FileSystem"
        try:
            with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, name) as key:
                return winreg.QueryValueEx(key, "LongPathsEnabled")[0] == 1
        except OSError:
            return False
    return True


def install(environment: Path, python: str, for_tests: bool) -> None:
    """Install unless this environment already has these very pins."""
    recipe = PINS.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    digest, extras = hashlib.sha256(recipe).hexdigest(), extras_for_tests() if for_tests else ""
    stamp = environment / "lightkiln-installed.txt"
    enough = (digest + extras, digest + extras_for_tests())
    if os.path.exists(python) and stamp.exists() and stamp.read_text() in enough:
        return
    has_pip = is_suitable([python]) and run(python, "-c", "import pip") == 0
    if not has_pip and run(*suitable_python(), "-m", "venv", "--clear", str(environment)) != 0:
        sys.exit(f"error: cannot make {environment}. On Debian, install python3-venv.")
    print(f"Installing into {environment}; the first time takes a few minutes.", file=sys.stderr)
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--only-binary=:all:"]
    # The pip that comes with Python 3.11 takes over a minute longer to choose the packages.
    run(python, *pip, "pip>=26")
    # Compiling every file takes pip minutes. Python compiles the few that are used, on first use.
    pip.append("--no-compile")
    if run(python, *pip, "--constraint", PINS.name, "--editable", f".{extras}") != 0:
        sys.exit("error: pip could not install the pinned packages; see its message above")
    stamp.write_text(digest + extras)


def extras_for_tests() -> str:
    return "[dev]" if 0 < macos_version() < SLANG_MACOS else "[dev,shaders]"


def macos_version() -> int:
    """0 on other systems. Python's own answer is 10.16 or 16 if it was built for an older one."""
    if platform.system() != "Darwin":
        return 0
    darwin = int(platform.release().split(".")[0])
    return darwin + 1 if darwin >= 25 else darwin - 9


def suitable_python() -> list[str]:
    """The command of this Python if it will do, or else of another that is installed."""
    if 0 < macos_version() < OLDEST_MACOS:
        sys.exit(f"error: lightkiln needs macOS {OLDEST_MACOS} or later, as PyTorch does")
    commands = [[sys.executable]]
    for version in PYTHONS:
        commands += [["py", f"-{version}"]] if os.name == "nt" else []
        commands += [[f"python{version}"]]
    for command in commands:
        if is_suitable(command):
            return command
    how = {
        "Windows": "for x64 from python.org (or run `winget install Python.Python.3.13`)",
        "Darwin": "for Apple silicon from python.org; Intel Macs cannot run lightkiln",
    }.get(platform.system(), "with your package manager")
    sys.exit(
        f"error: lightkiln needs a 64-bit Python from {PYTHONS[-1]} to {PYTHONS[0]}, and none was "
        f"found. This one is {platform.python_version()} on {platform.machine()}. "
        f"Install Python {PYTHONS[0]} {how}, then run this again. Nothing has been downloaded."
    )


def is_suitable(command: list[str]) -> bool:
    try:
        answer = subprocess.run([*command, "-c", DESCRIBE], capture_output=True).stdout
        version, system, machine, kind, free_threaded = answer.decode().split()
    except (OSError, ValueError):
        return False
    if system.startswith("macosx"):
        has_wheels = machine == "arm64"
    else:
        has_wheels = system in ("win-amd64", "linux-x86_64", "linux-aarch64")
    return has_wheels and version in PYTHONS and (kind, free_threaded) == ("CPython", "False")


def run(*command: str) -> int:
    with subprocess.Popen(command, cwd=ROOT) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:
                continue  # The child has had the same Ctrl-C; let it finish tidying up.


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
