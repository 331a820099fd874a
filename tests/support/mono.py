"""Compiling the Unity package's C# with Mono, and running its engine-free part."""

import shutil
import subprocess
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
PACKAGE = REPOSITORY / "unity"


def has_mono():
    return shutil.which("mcs") and shutil.which("mono")


def engine_free_sources():
    """The C# that does not mention Unity: the `Core` folders of Runtime and Editor."""
    return sorted(PACKAGE.glob("*/Core/**/*.cs"))


def compile_csharp(output, sources, *options):
    """Build a .dll or .exe; warnings fail."""
    target = "exe" if output.suffix == ".exe" else "library"
    command = ["mcs", "-langversion:7.2", "-warnaserror", f"-target:{target}", f"-out:{output}"]
    done = subprocess.run([*command, *options, *sources], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return output


def run_mono(program, *arguments, check=True):
    command = ["mono", program, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)
    assert done.returncode == 0 or not check, done.stdout + done.stderr
    return done
