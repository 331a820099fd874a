"""run.py chooses a Python and a folder before it downloads anything."""

import importlib.util
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.specifiers import SpecifierSet

from lightkiln.network.cuda_advice import TESTED_TORCH

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


@pytest.fixture
def setup():
    spec = importlib.util.spec_from_file_location("run", ROOT / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def installed(monkeypatch, answers):
    def run(command, **_):
        if command[0] not in answers:
            raise FileNotFoundError(command[0])
        return subprocess.CompletedProcess(command, 0, answers[command[0]].encode())

    monkeypatch.setattr(subprocess, "run", run)


def test_this_python_is_taken_if_it_will_do(setup):
    assert setup.suitable_python() == [sys.executable]


@pytest.mark.parametrize(
    "unsuitable",
    [
        "3.14 win-amd64 AMD64 CPython False",
        "3.10 linux-x86_64 x86_64 CPython False",
        "3.13 win32 AMD64 CPython False",
        "3.13 win-arm64 ARM64 CPython False",
        "3.13 win-amd64 AMD64 CPython True",
        "3.13 macosx-10.13-universal2 x86_64 CPython False",
        "",
    ],
)
def test_another_python_is_found_or_named(setup, monkeypatch, unsuitable):
    answers = {sys.executable: unsuitable, "python3.13": unsuitable}
    installed(monkeypatch, answers)
    with pytest.raises(SystemExit, match=r"Install Python 3\.13 .*Nothing has been downloaded"):
        setup.suitable_python()
    answers["python3.12"] = "3.12 macosx-10.13-universal2 arm64 CPython False"
    assert setup.suitable_python() == ["python3.12"]


@pytest.mark.parametrize(
    ("darwin", "extras"), [("23.6.0", "[dev]"), ("24.1.0", "[dev]"), ("25.0.0", "[dev,shaders]")]
)
def test_slangpy_is_left_out_before_macos_26(setup, monkeypatch, darwin, extras):
    monkeypatch.setattr("platform.system", lambda: "Darwin")
    monkeypatch.setattr("platform.release", lambda: darwin)
    assert setup.extras_for_tests() == extras


def test_a_deep_clone_gets_its_environment_elsewhere_on_windows(setup, monkeypatch):
    monkeypatch.setattr(setup, "allows_long_paths", lambda: False)
    monkeypatch.setenv("LOCALAPPDATA", "C:/Users/ana/AppData/Local")
    fits, deep = (Path("C:/" + "a" * (length - 3)) for length in (67, 68))
    assert setup.environment_folder(fits) == fits / ".venv"
    assert setup.environment_folder(deep).is_relative_to("C:/Users/ana/AppData/Local")
    monkeypatch.setenv("LOCALAPPDATA", str(deep))
    with pytest.raises(SystemExit, match="shorter path"):
        setup.environment_folder(deep)


def test_pip_admits_the_same_pythons(setup):
    versions = [f"3.{minor}" for minor in range(20, 6, -1)]
    assert tuple(SpecifierSet(PROJECT["requires-python"]).filter(versions)) == setup.PYTHONS


def test_a_users_own_cuda_build_satisfies_the_torch_range():
    (torch,) = (name for name in PROJECT["dependencies"] if name.startswith("torch"))
    admitted = SpecifierSet(torch.removeprefix("torch"))
    assert all(version in admitted for version in ("2.7.1+cu128", f"{TESTED_TORCH}+cu130"))
    assert "2.14.0" not in admitted
    assert f"\ntorch=={TESTED_TORCH}\n" in (ROOT / "constraints.txt").read_text("utf-8")
