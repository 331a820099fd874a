import platform
import shutil
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import Annotated

import typer

from lightkiln import __version__
from lightkiln.cli.options import with_settings
from lightkiln.errors import LightkilnError
from lightkiln.network.cuda_advice import advice_for, nvidia_gpu
from lightkiln.settings.unity import UnitySettings
from lightkiln.unity.editors import find_editor, installed_editors
from lightkiln.unity.job import open_job
from lightkiln.unity.locks import is_open
from lightkiln.unity.project import UnityProject

_LIBRARIES = ("embreex", "numba", "torch", "tinycudann", "dvc", "prefect")

Row = tuple[str, object]


@with_settings
def command(
    unity: UnitySettings,
    project: Annotated[
        Path | None, typer.Argument(help="The folder of a Unity project to check as well.")
    ] = None,
    self_test: Annotated[
        bool, typer.Option("--self-test", help="Test the package in the project's Editor.")
    ] = False,
) -> None:
    """Report what is installed, and test the Unity package in an Editor.

    The self-test checks that the package can export a scene, bake it with each of its two GPU
    bakers, and draw it with the Renderer Feature. It uses scenes whose correct light is known.
    """
    _show(_software())
    if project is None and not self_test:
        return
    found = UnityProject.holding(project or Path.cwd())
    _show(_project(found, unity))
    if not self_test:
        return
    with open_job(unity, found, "SelfTest") as job:
        result = job.run()
    _show([("tested with", f"Unity {result.unity}, {result.graphics}")])
    print(*result.notes, sep="\n")
    if not result.notes or any(line.startswith("FAILED") for line in result.notes):
        raise LightkilnError(f"{found.root}: the self-test failed (log: {job.log})")


def _show(rows: Iterable[Row]) -> None:
    for name, value in rows:
        print(f"{name:<14} {value}", flush=True)


def _software() -> Iterator[Row]:
    yield "lightkiln", __version__
    yield "executable", shutil.which("lightkiln", path=sysconfig.get_path("scripts")) or "not found"
    yield "Python", f"{platform.python_version()} ({sys.executable})"
    yield "system", platform.platform()
    for library in _LIBRARIES:
        try:
            yield library, metadata.version(library)
        except metadata.PackageNotFoundError:
            yield library, "not installed"
    yield "training on", _training_device()
    yield (
        "git",
        shutil.which("git") or "not found; install it, as a project needs it to record versions",
    )
    editors = [f"{version} ({path})" for version, path in installed_editors().items()]
    for editor in editors or ["none found; only Unity scenes need one"]:
        yield "Unity Editor", editor


def _training_device() -> str:
    try:
        import torch
    except (ImportError, OSError) as error:
        return f"nothing, because PyTorch does not load: {error}"
    if torch.cuda.is_available():
        return torch.cuda.get_device_name()
    if gpu := nvidia_gpu():
        if torch.version.cuda is None:
            return f"the CPU. {advice_for(gpu)}"
        return (
            f"the CPU. PyTorch needs CUDA {torch.version.cuda}, which the driver of your "
            f"{gpu.name} does not offer; update NVIDIA's driver"
        )
    if torch.backends.mps.is_available():
        return "the CPU, or Apple's GPU with --backend torch"
    return "the CPU (no CUDA)"


def _project(project: UnityProject, unity: UnitySettings) -> Iterator[Row]:
    version = project.version()
    yield "project", f"{project.root} (Unity {version})"
    try:
        yield "its Editor", find_editor(version, unity.editor)
    except LightkilnError as error:
        yield "its Editor", error
    yield (
        "package",
        "installed" if project.has_package() else "missing; run `lightkiln install-unity`",
    )
    yield (
        "open now",
        "yes; close it before lightkiln needs to start the Editor" if is_open(project) else "no",
    )
